import { basename } from 'node:path';
import type { Config } from '../config/config.ts';
import { createdObjects } from '../publish/created-objects.ts';

export interface ObjectStatus {
  /** As written in the option. */
  type: string;
  network: string;
  /** `null` for an `"auto"` that finds no object, or several. */
  objectId: string | null;
  /** The file or option that gave the id, or why there is none. */
  from: string;
}

/** The known objects of the named packages, or of all. It opens no package, so it makes no request. */
export function objectStatusOf({ objects, root }: Config, names: string[]): ObjectStatus[] {
  const shown = objects.filter(({ type }) => names.length === 0 || names.includes(type.package));
  return shown.map(({ network, id, setting }) => {
    const line = { type: setting.key, network };
    const file = setting.position?.file;
    if (id !== 'auto') return { ...line, objectId: id, from: file ? basename(file) : 'the "objects" option' };
    const isOfType = ({ type }: { type: string }): boolean => withoutPackages(type) === withoutPackages(setting.key);
    const ids = createdObjects({ root, network })
      .filter(isOfType)
      .map((object) => object.id);
    if (ids.length === 1 && ids[0]) return { ...line, objectId: ids[0], from: '"auto": publishing created it' };
    const created = ids.length > 0 ? `${ids.length}: ${ids.join(', ')}` : 'none';
    return { ...line, objectId: null, from: `"auto": publishing created ${created}` };
  });
}

/** Which version of a package introduced a type may take a request to learn, so only modules and names are compared. */
function withoutPackages(type: string): string {
  return type.replace(/\s|[^<,\s:]+::(?=\w+::)/g, '');
}
