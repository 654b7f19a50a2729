import { cp, rm } from 'node:fs/promises';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { buildReadme } from './build-readme';
import { buildSchema } from './build-schema';

/** Keeps the server out of the CLI's bundle, which every `sparkloop run` has to read. */
const serveApart: Plugin = {
  name: 'serve-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/serve\/main$/ }, () => ({ path: './serve.js', external: true }));
    // The same for the language client's library, which would slow the extension's activation.
    bundler.onResolve({ filter: /^\.\/language-library$/ }, () => ({
      path: './language-library.js',
      external: true,
    }));
  },
};

/** Libraries import these of Node's modules at once, though `sparkloop run` has no use for them. Each takes a few ms. */
const lazyBuiltIns: Plugin = {
  name: 'lazy-built-ins',
  setup(bundler) {
    const namespace = 'lazy-built-ins';
    bundler.onResolve(
      { filter: /^(?:node:)?(?:child_process|https|tls|zlib)$/ },
      ({ path, importer, kind }) =>
        kind === 'require-call' && /node_modules[/\\](?:ws|commander)[/\\]/.test(importer)
          ? { path, namespace }
          : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => require('${path}')[name] });`,
    }));
  },
};

/** The editor leaves building to the service, so it need not load the code that build tools import on demand. */
const withoutBuilding: Plugin = {
  name: 'without-building',
  setup(bundler) {
    const namespace = 'without-building';
    bundler.onResolve({ filter: /^\./ }, ({ kind, importer }) =>
      kind === 'dynamic-import' && /[/\\]project[/\\]build-tools[/\\]/.test(importer)
        ? { path: 'build-tool', namespace }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, () => ({
      contents: 'throw new Error("The editor cannot run a build tool. It must ask the service.");',
    }));
  },
};

async function main(): Promise<void> {
  await buildSchema();
  await buildReadme();
  // sbt and Gradle compile these themselves, each against its own version.
  for (const tool of ['sbt', 'gradle']) {
    await rm(`dist/${tool}`, { recursive: true, force: true });
    await cp(`jvm/${tool}`, `dist/${tool}`, { recursive: true });
  }
  const forNode: BuildOptions = {
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // jsonc-parser's default entry is a UMD file whose requires cannot be bundled.
    mainFields: ['module', 'main'],
    external: ['vscode', 'bufferutil', 'utf-8-validate'],
    // The CLI is run as a script, which has no import(), and only require() gives the editor's API.
    supported: { 'dynamic-import': false },
    define: {
      // Libraries pass this to createRequire, which takes a path as well as a URL.
      'import.meta.url': '__filename',
      // ws would search the disk for an optional native module, which is not shipped.
      'process.env.WS_NO_BUFFER_UTIL': 'true',
    },
    minifyWhitespace: true,
    minifySyntax: true,
    logLevel: 'warning',
  };
  await build({
    ...forNode,
    entryPoints: {
      cli: 'src/cli/start.ts',
      commands: 'src/cli/main.ts',
      service: 'src/service/main.ts',
      serve: 'src/serve/main.ts',
    },
    plugins: [serveApart, lazyBuiltIns],
  });
  await build({
    ...forNode,
    entryPoints: {
      extension: 'src/extension.ts',
      language: 'src/language/main.ts',
      'language-library': 'src/editor/source/language-library.ts',
    },
    plugins: [serveApart, withoutBuilding],
  });
  await build({
    entryPoints: { webview: 'src/webview/main.ts', 'webview-style': 'src/webview/style.css' },
    outdir: 'dist',
    bundle: true,
    logLevel: 'warning',
  });
}

void main();
