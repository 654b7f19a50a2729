import { build, type Plugin } from 'esbuild';
import { buildSchema } from './build-schema';

/** Keeps the server out of the CLI's bundle, which every `sparkloop run` has to read. */
const serveApart: Plugin = {
  name: 'serve-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/serve\/main$/ }, () => ({ path: './serve.js', external: true }));
  },
};

async function main(): Promise<void> {
  await buildSchema();
  await build({
    entryPoints: {
      extension: 'src/extension.ts',
      cli: 'src/cli/start.ts',
      commands: 'src/cli/main.ts',
      service: 'src/service/main.ts',
      serve: 'src/service/serve/main.ts',
    },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // jsonc-parser's default entry is a UMD file whose requires cannot be bundled.
    mainFields: ['module', 'main'],
    external: ['vscode', 'bufferutil', 'utf-8-validate'],
    // The CLI is run as a script, which has no import().
    supported: { 'dynamic-import': false },
    // Libraries pass this to createRequire, which takes a path as well as a URL.
    define: { 'import.meta.url': '__filename' },
    minifyWhitespace: true,
    minifySyntax: true,
    plugins: [serveApart],
    logLevel: 'warning',
  });
}

void main();
