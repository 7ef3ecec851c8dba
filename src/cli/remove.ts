import { CONFIG_FILE, readConfig } from '../config/config.ts';
import { MoveError } from '../model/error.ts';
import { selectPackages } from '../project/selection.ts';
import { createLog } from '../support/log.ts';
import { didYouMean } from '../support/suggest.ts';
import { readText } from '../support/text.ts';
import type { Command } from './command.ts';
import { withoutPackage } from './config-edit.ts';
import { touchPins } from './pins.ts';
import { saveBoth } from './save.ts';
import { print } from './terminal.ts';

export const remove: Command = {
  summary: `Remove a package from ${CONFIG_FILE}, with the pins that only it needed`,
  operands: '<name>',
  flags: {},
  async run({ operands, setup: readSetup }) {
    const setup = await readSetup();
    const name = operands[0] ?? '';
    const { file, entries = [] } = readConfig(setup.options, setup.root);
    const keys = entries.flatMap(({ key }) => key ?? []);
    if (!keys.includes(name))
      throw new MoveError(`${CONFIG_FILE} lists no package "${name}".${didYouMean(name, keys)}`);
    if (Object.hasOwn(setup.options?.packages ?? {}, name))
      throw new MoveError(`"${name}" is listed in the Vite config. Remove it there.`);
    const draft = withoutPackage(readText(file) ?? '', name);

    let isComplete = true;
    const log = createLog({ info() {}, warn() {} });
    return setup.with({ offline: true }).withProject({ holdsLock: true, draft, log }, async (project) => {
      try {
        for (const pkg of await selectPackages(project, [])) await touchPins(project, pkg);
        const deployments = [...project.workspace.graph.survey.packages.keys()].flatMap((node) => [
          ...node.deployments.values(),
        ]);
        isComplete = deployments.every(({ kind }) => kind !== 'unfetched');
      } catch (error) {
        if (!(error instanceof MoveError)) throw error;
        isComplete = false;
      }
      // With part of the graph unknown, a pin that looks unused may not be.
      if (isComplete) project.workspace.context.lock.drop((_row, wasUsed) => !wasUsed);
      saveBoth(project, draft);
      await project.writeTypes();
      print(
        `Removed ${name}.${isComplete ? '' : ' Its pins stay until the next `move-bindings update`, as some packages are not cached.'}`,
      );
      return true;
    });
  },
};
