// A framework compiles a component's script into a function. This takes the function away, so that
// the script's statements are top-level ones again, and their names outlast each run.
import type MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import { AWAIT, ENTER, type Regions } from '../../protocol/built-code';
import { SIGIL } from '../../protocol/marks';
import { withoutExport } from '../syntax/declarations';
import type { Path } from '../syntax/tree';
import { regionOf } from './regions';

type Component = NonNullable<Regions['component']>;
type Block = Node & { type: 'BlockStatement' };

const MODULES: Record<Component['framework'], string[]> = {
  vue: ['vue'],
  svelte: ['svelte', 'svelte/internal/client'],
};

const HIDDEN_AWAIT = new RegExp(`^${[...AWAIT].join('\\s*')}`);

function entering({ framework, plugins }: Component): string {
  const nameOf = (at: number): string => `${SIGIL}${SIGIL}module${at}`;
  const imports = MODULES[framework].map((each, at) => `import * as ${nameOf(at)} from "${each}";`);
  const modules = [
    ...MODULES[framework].map((each, at) => `"${each}":${nameOf(at)}`),
    // The script may have no need of one that does not load.
    ...plugins.map((each) => `"${each}":await import("${each}").catch(()=>{})`),
  ];
  return `;${imports.join('')}${ENTER}("${framework}",{${modules.join()}},()=>`;
}

/** Only `props` and `emits` tell how the script runs. */
function vueOptions(script: Path, text: string): string {
  const options = script.parent?.parent?.parent?.node;
  const members = options?.type === 'ObjectExpression' ? options.properties : [];
  const kept = members.filter(
    (each) =>
      each.type === 'Property' &&
      each.key.type === 'Identifier' &&
      /^(props|emits)$/.test(each.key.name),
  );
  return `({${kept.map(({ start, end }) => text.slice(start, end)).join()}})`;
}

/** Gives a sentence if the script is not there to be found. */
export function unwrapComponent(
  trees: readonly (readonly Path[])[],
  component: Component,
  code: MagicString,
): string | undefined {
  const text = code.original;
  for (const { node } of trees.flat()) {
    const hidden =
      node.type === 'UnaryExpression' && HIDDEN_AWAIT.exec(text.slice(node.start, node.end));
    if (hidden) code.overwrite(node.start, node.start + hidden[0].length, 'await ');
  }

  const holdsRegions = ({ node }: Path): boolean =>
    node.type === 'BlockStatement' && node.body.some((each) => regionOf(each) !== undefined);
  const tree = trees.find((paths) => paths.some(holdsRegions));
  if (!tree) return undefined;
  const script = tree.find(holdsRegions) as Path<Block>;
  const statement = tree[0]!.node;
  const holder = withoutExport(statement);
  const isSvelte = component.framework === 'svelte';
  const isScattered = tree.some(
    (path) => regionOf(path.node) !== undefined && path.parent !== script,
  );
  if (isScattered || (isSvelte && (script.parent?.node !== holder || !text.includes('$$anchor'))))
    return 'To evaluate in a component’s script, Gloss needs Vue 3 or Svelte 5, and no top-level for await.';

  const isLegacy = text.includes('svelte/internal/flags/legacy');
  const options = isSvelte ? `({isLegacy:${isLegacy}})` : vueOptions(script, text);
  code.overwrite(statement.start, script.node.start + 1, `${entering(component)}${options});`);
  code.overwrite(script.node.end - 1, statement.end, ';');
  for (const each of script.node.body) {
    const isFunctionOnly =
      each.type === 'ReturnStatement' || text.slice(each.start, each.end).endsWith('(new.target);');
    if (isFunctionOnly) code.overwrite(each.start, each.end, ';');
  }
  return undefined;
}
