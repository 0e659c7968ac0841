// Before `npm pack`: no stale binary goes into the tarball, and one for this machine always does.
import { adoptBuild, host, remove, survey } from './binaries.mjs';

const binaries = survey();
for (const [file, state] of binaries) {
  if (state !== 'stale') continue;
  console.error(`Removing prebuilds/${file}, which was not built from these sources.`);
  remove(file);
  binaries.delete(file);
}

if (!binaries.has(host.file)) {
  await import('./build.mjs');
  adoptBuild();
  console.error(`prebuilds/${host.file} is this machine's own build. For a portable one: npm run prebuilds`);
}
