// The values that the debugger has been shown. It names each by a number.
import type { DebugProtocol as Protocol } from '@vscode/debugprotocol';
import type { HostedRepl } from '../../engine/api/host-types';
import type { RecordedVariable } from '../../engine/api/recording-types';
import type { ValueNode, ValueRef } from '../../engine/api/value-types';

const SCOPES = { local: 'Local', closure: 'Closure', module: 'Module' };

export const withRemark = ({ preview, remark }: ValueNode & { remark?: string }): string =>
  remark ? `${preview} (${remark})` : preview;

export class DebugValues {
  readonly #containers = new Map<number, () => Promise<readonly ValueNode[]>>();
  #lastNumber = 0;

  constructor(private readonly repl: () => HostedRepl) {}

  /** At each stop the debugger asks for all anew. */
  forget(): void {
    this.#containers.clear();
  }

  async scopes(moment: number): Promise<Protocol.Scope[]> {
    const all = await this.repl().recording.variables(moment);
    return Object.entries(SCOPES).flatMap(([scope, name]) => {
      const own: RecordedVariable[] = all.filter((each) => each.scope === scope);
      if (!own.length && scope !== 'local') return [];
      return { name, variablesReference: this.#number(async () => own), expensive: false };
    });
  }

  async variables(container: number): Promise<Protocol.Variable[]> {
    return (await this.#membersOf(container)).map((node) => ({
      name: node.name,
      value: node.kind === 'getter' ? '[Getter]' : node.preview,
      type: node.type,
      evaluateName: node.path,
      variablesReference: this.#referenceOf(node),
      presentationHint: { attributes: ['readOnly'] },
    }));
  }

  async evaluate(moment: number, expression: string): Promise<Protocol.EvaluateResponse['body']> {
    const node = await this.repl().recording.evaluate(moment, expression.trim());
    return {
      result: withRemark(node),
      type: node.type,
      variablesReference: this.#referenceOf(node),
    };
  }

  /** A member of what `container` numbers. */
  async find(container: number, name: string): Promise<ValueRef | undefined> {
    const found = (await this.#membersOf(container)).find((each) => each.name === name);
    return found && found.kind !== 'bucket' && found.kind !== 'getter' ? found.ref : undefined;
  }

  async #membersOf(container: number): Promise<readonly ValueNode[]> {
    return (await this.#containers.get(container)?.()) ?? [];
  }

  #referenceOf({ canExpand, ref }: ValueNode): number {
    return canExpand ? this.#number(() => this.repl().values.children(ref)) : 0;
  }

  #number(members: () => Promise<readonly ValueNode[]>): number {
    this.#containers.set(++this.#lastNumber, members);
    return this.#lastNumber;
  }
}
