// Loads the optional peer dependencies, each when it is first needed.
import { failure } from '../errors/failure.js';

/**
 * Loads an optional package, or throws `JSONLANE_MISSING_PACKAGE` with the command that installs it. A package that is
 * there but fails to load throws its own error.
 *
 * @param purpose starts the message: "The arrow format"
 * @param wanted what to install, if that is more than the name: a version, or other packages that the purpose needs
 */
export function loadOptional<Module>(name: string, purpose: string, wanted = name): Module {
  try {
    require.resolve(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw failure(
      'JSONLANE_MISSING_PACKAGE',
      `${purpose} needs the package ${name}. Run \`npm install ${wanted}\`, with --global if jsonlane was installed that way`,
    );
  }
  return require(name);
}
