import { UserError } from '../common/errors';
import { nearest } from '../common/nearest';
import { CONFIG_FILE, readConfig } from '../project/config/read';
import type { TargetConfig } from '../project/config/targets';
import { createLibraTarget } from '../runner/libra/libra-target';
import { LocalTarget } from '../runner/local/local-target';
import type { Credential, Target } from '../runner/target';
import type { Workshop } from '../runner/workshop';

export type Credentials = Record<string, Credential>;

export interface ChosenTarget {
  target: Target;
  credential: Credential | undefined;
}

/** Finds the target that a name or a URL stands for. */
export class Targets {
  readonly local: LocalTarget;
  private readonly remote = new Map<string, Target>();

  constructor(
    private readonly workshop: Workshop,
    onSessionsChanged: () => void,
  ) {
    this.local = new LocalTarget(workshop, onSessionsChanged);
  }

  async choose(name: string | undefined, credentials: Credentials = {}): Promise<ChosenTarget> {
    if (name === undefined || name === this.local.name) return { target: this.local, credential: undefined };
    const config = await this.configOf(name);
    const key = JSON.stringify([name, config]);
    const target = this.remote.get(key) ?? createLibraTarget(name, config, this.workshop);
    this.remote.set(key, target);
    return { target, credential: credentials[config.url] };
  }

  async close(): Promise<void> {
    await Promise.all([this.local, ...this.remote.values()].map((target) => target.close()));
  }

  private async configOf(name: string): Promise<TargetConfig> {
    const { targets } = await readConfig(this.workshop.root);
    // Typing a target's URL is how the CLI gives it a token, and it still needs its staging.
    if (/^https?:\/\//i.test(name))
      return Object.values(targets).find(({ url }) => url === name) ?? configForUrl(name);
    const config = Object.hasOwn(targets, name) ? targets[name] : undefined;
    if (config) return config;
    throw new UserError(`There is no target called ${name}.`, {
      remedy: `Use ${nearest(name, [this.local.name, ...Object.keys(targets)]).join(', ')} or a URL, or add it to "targets" in ${CONFIG_FILE}.`,
      wrongCall: true,
    });
  }
}

function configForUrl(url: string): TargetConfig {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed && !parsed.username && !parsed.password) return { type: 'libra', url };
  throw new UserError('The target is not a valid URL, or it holds a user or a password.', {
    remedy: 'Write it as in http://localhost:8080, and give a token in SPARKLOOP_TOKEN.',
    wrongCall: true,
  });
}
