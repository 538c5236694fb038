// The value that a piece of code had in a recorded call.
import type { ChunkSpan } from '../../protocol/recording';
import type { Span } from '../api/public-types';
import type { Recording } from '../api/recording-types';
import type { ValueNode } from '../api/value-types';
import type { Document } from '../documents/document';
import type { ValueAccess } from '../values/value-access';

const ACCESS = /^!?\s*\??\.\s*(#?[\p{ID_Continue}$]+)/u;
const WRITE = /^\s*(\+\+|--|([-+*/%&|^?]{0,2}|<<|>>>?)=(?!=))/;

export interface PlacedSite {
  span: Span;
  at: ChunkSpan;
  document: Document;
  event?: number;
  moment?: number;
}

export const smallestAround = <Item extends { span: Span }>(
  items: readonly Item[],
  { start, end }: Span,
): Item | undefined =>
  items
    .filter(({ span }) => span.start <= start && end <= span.end)
    .sort((a, b) => a.span.end - a.span.start - (b.span.end - b.span.start))[0];

async function describeSite(
  values: ValueAccess,
  { event, moment = 0, document, span: { start, end } }: PlacedSite,
): Promise<(Span & { node: ValueNode }) | undefined> {
  if (!event) return undefined;
  const label = document.now.text.slice(start, end).replace(/\s+/g, ' ').slice(0, 80);
  const root = { moment: Math.max(moment, event), event, label };
  return { start, end, node: await values.describe({ file: document.name, root, steps: [] }) };
}

/** The `b` of `a.b` as a member of its object, which knows its changes. It may be one that is only written. */
async function memberAt(
  values: ValueAccess,
  sites: readonly PlacedSite[],
  span: Span,
): Promise<(Span & { node: ValueNode }) | undefined> {
  const text = sites[0]?.document.now.text ?? '';
  const accessAfter = ({
    span: { end },
  }: PlacedSite): { name: string; end: number } | undefined => {
    const [all = '', name] = (end < span.start && ACCESS.exec(text.slice(end, end + 200))) || [];
    const stop = end + all.length;
    return name && stop - name.length <= span.start && span.end <= stop
      ? { name, end: stop }
      : undefined;
  };
  const site = sites.find(accessAfter);
  const holder = site && (await describeSite(values, site));
  if (!holder?.node.canExpand) return undefined;
  const { name, end } = accessAfter(site!)!;
  const { root } = holder.node.ref;
  // What an assignment writes is seen once it has run.
  const around = smallestAround(sites, { start: holder.start, end });
  const isOwn = around?.span.end === end || WRITE.test(text.slice(end, end + 20));
  const at = Math.max('moment' in root ? root.moment : 0, (isOwn && around?.event) || 0);
  const members = await values.children({ ...holder.node.ref, root: { ...root, moment: at } });
  const node = members.find((each) => each.name === name && each.kind !== 'getter');
  return node && { start: holder.start, end, node };
}

export async function valueAround(
  values: ValueAccess,
  sites: readonly PlacedSite[],
  span: Span,
): ReturnType<Recording['valueAt']> {
  const found = smallestAround(sites, span);
  const own = found && (await describeSite(values, found));
  const member = await memberAt(values, sites, span);
  // The value that was read stands, where a getter gave it, or it has been written since.
  const isSame = own?.end === member?.end;
  const best = member && (!isSame || own?.node.preview === member.node.preview) ? member : own;
  return best && { ...best, text: await values.text(best.node.ref, 'hover') };
}
