// To install from a git URL, npm clones, installs (which compiles), packs without build/, and installs that. Carrying
// the binary over as a prebuild saves compiling a second time. The variable is set only in such a clone.
import { existsSync } from 'node:fs';
import { adoptBuild } from './binaries.mjs';

if (process.env._PACOTE_NO_PREPARE_ && existsSync('build/Release/jsonlane.node')) adoptBuild();
