import { LOCK_FILE } from '../lockfile/lockfile.ts';
import { MoveError } from '../model/error.ts';
import { syncTypes } from '../project/sync-types.ts';
import { relativePath } from '../support/files.ts';
import type { Command } from './command.ts';
import { print, printError } from './terminal.ts';

export const sync: Command = {
  summary: 'Write the types of move: imports, for a type check that runs before Vite',
  operands: '',
  flags: { frozen: { help: `Fail if ${LOCK_FILE} would change` } },
  async run({ flags, setup }) {
    return (await setup()).withProject({ holdsLock: flags.frozen === true, needsTypes: true }, async (project) => {
      const errors = await syncTypes(project);
      for (const error of errors) printError(error);
      const { dts } = project.config;
      if (errors.length === 0)
        print(
          dts
            ? `The types are up to date in ${relativePath(process.cwd(), dts)}.`
            : 'No types were written: "dts" is false.',
        );
      const { changes } = project.workspace.context.lock;
      if (flags.frozen && changes.length > 0) {
        throw new MoveError(
          `${LOCK_FILE} would change, for: ${changes.join('; ')}. Run \`move-bindings sync\` and commit the lock.`,
        );
      }
      return errors.length === 0;
    });
  },
};
