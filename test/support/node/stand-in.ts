import { SYSTEM_NAMES, systemPackage } from './framework.ts';
import { isDatatype, isReference, partsOf, placeOf } from './types.ts';

const FOLDERS = { std: 'move-stdlib', sui: 'sui-framework', sui_system: 'sui-system' };

/** The compiler brings these into scope unasked. */
const IMPLICIT = 'vector option Option object ID UID transfer tx_context TxContext';
const PRIMITIVE_MODULE = /^(vector|address|bool|u\d+)$/;

function typeText(type) {
  const args = type.args.map(typeText).join(', ');
  if (isReference(type)) return `${type.name} ${args}`;
  const name = type.name.replace(/^0x\w+/, (address) => SYSTEM_NAMES.get(address));
  return args ? `${name}<${args}>` : name;
}

function parametersText(typeParameters) {
  const parameters = typeParameters.map(
    ({ isPhantom, constraints }, index) =>
      `${isPhantom ? 'phantom ' : ''}T${index}${constraints.length > 0 ? `: ${constraints.join(' + ')}` : ''}`,
  );
  return parameters.length > 0 ? `<${parameters.join(', ')}>` : '';
}

const fieldsText = (fields) => `{ ${fields.map(({ name, type }) => `\`${name}\`: ${typeText(type)}`).join(', ')} }`;

function datatypeText({ name, typeParameters, abilities, fields, variants }) {
  const head = `${name}${parametersText(typeParameters)}${abilities.length > 0 ? ` has ${abilities.join(', ')}` : ''}`;
  if (fields) return `public struct ${head} ${fieldsText(fields)}`;
  return `public enum ${head} { ${variants.map((variant) => `${variant.name} ${fieldsText(variant.fields)}`).join(', ')} }`;
}

function functionText({ name, typeParameters, parameters, returns }) {
  const list = parameters.map((type, index) => `_${index}: ${typeText(type)}`).join(', ');
  return `public fun \`${name}\`${parametersText(typeParameters)}(${list}): (${returns.map(typeText).join(', ')}) { abort 0 }`;
}

/**
 * Sources that stand in for the framework when `moveText` is compiled: the types and public functions that it names,
 * with their true signatures and no bodies. Keys are paths under `crates/sui-framework/packages`.
 */
export function standInFiles(moveText) {
  const words = new Set(`${moveText} ${IMPLICIT}`.match(/\w+/g));
  const chosen = new Map();
  function choose(module, member) {
    if (!chosen.has(module)) chosen.set(module, new Set());
    if (!member || chosen.get(module).has(member)) return;
    chosen.get(module).add(member);
    const fields = member.fields ?? member.variants?.flatMap((variant) => variant.fields);
    const types = fields?.map(({ type }) => type) ?? [...member.parameters, ...member.returns];
    for (const place of types.flatMap(partsOf).filter(isDatatype).map(placeOf)) {
      const home = systemPackage(place.address).modules.get(place.module);
      choose(home, home.datatypes.get(place.name));
    }
  }
  for (const [address, packageName] of SYSTEM_NAMES) {
    if (packageName === 'sui_system' && !words.has(packageName)) continue;
    for (const module of systemPackage(address).modules.values()) {
      if (!words.has(module.name)) continue;
      choose(module);
      const functions = [...module.functions.values()].filter(({ visibility }) => visibility === 'public');
      for (const member of [...module.datatypes.values(), ...functions]) {
        if (words.has(member.name)) choose(module, member);
      }
    }
  }
  const files = [...chosen].map(([{ address, name }, members]) => {
    const packageName = SYSTEM_NAMES.get(address);
    const primitive = packageName === 'std' && PRIMITIVE_MODULE.test(name) ? `#[defines_primitive(${name})] ` : '';
    const lines = [...members].map((member) => (member.parameters ? functionText(member) : datatypeText(member)));
    const text = `${primitive}#[allow(unused, lint(all))] module ${packageName}::${name};\n${lines.join('\n')}\n`;
    return [`${FOLDERS[packageName]}/sources/${name}.move`, text];
  });
  return Object.fromEntries(files);
}
