// What a served module gets as it starts to run.
import type { ServedTable } from '../../protocol/served';
import { queue } from '../channel';
import type { Callable } from '../function-text';
import { Probe } from '../probes/probe';
import { Stops } from '../probes/stops';
import { realm } from '../realm';
import { recordingArguments } from '../record/recorder';
import { logText } from '../run/log-text';
import { addOutput } from '../run/logs';
import { SampledLog } from '../run/sampled-log';
import { reportLater } from '../sites';
import { isEvaluating, streamOf } from './console';
import { Frame, unitOf, type Names, type ServedUnit } from './unit';

const tableText = (values: readonly unknown[]): string => logText(values.slice(0, 1));

/** What served code calls as `ººmodule`. */
class ServedModule extends Stops {
  readonly probes: Probe[];
  readonly unit: ServedUnit;
  private readonly logs = new Map<number, SampledLog>();

  constructor(readonly table: ServedTable) {
    super(table.chunk, table.file);
    const home = { chunk: table.chunk, offset: 0, isInSource: true as const };
    this.unit = unitOf(table.file);
    this.probes = table.probes.map((code) => new Probe(home, code));
  }

  log(offset: number, method: string, ...values: unknown[]): unknown[] {
    let log = this.logs.get(offset);
    if (!log) {
      const place = { chunk: this.chunk, offset, isInSource: true as const };
      this.logs.set(
        offset,
        (log = new SampledLog(place, method === 'table' ? tableText : logText)),
      );
    }
    log.hit(values);
    if (isEvaluating()) addOutput(streamOf(method), `${logText(values)}\n`);
    return values;
  }

  logger(offset: number, method: string): Callable {
    const { console: real } = realm.global;
    return (...values) =>
      Reflect.apply(
        Reflect.get(real, method) as Callable,
        real,
        this.log(offset, method, ...values),
      );
  }

  instance(names: Names): void {
    this.unit.addInstance(names);
  }
}

/** By their tables, for the latest text of each file. */
const modules = new Map<string, Map<string, ServedModule>>();
const byTable = new Map<string, ServedModule>();

function moduleOf(json: string): ServedModule {
  const table = realm.parseJson(json) as ServedTable;
  const siblings = modules.get(table.file) ?? new Map<string, ServedModule>();
  for (const [key, other] of siblings)
    if (other.table.version !== table.version)
      [siblings, byTable].forEach((each) => each.delete(key));
  // The engine must know the chunk before it hears of a place in it.
  queue({ type: 'served', chunk: table.chunk });
  const made = new ServedModule(table);
  modules.set(table.file, siblings.set(json, made));
  byTable.set(json, made);
  return made;
}

export function instrumentsFor(json: string, names: Names): unknown[] {
  const known = byTable.get(json);
  const module = known ?? moduleOf(json);
  const { table, unit, probes } = module;
  const frames = table.forwarded.map((code) => new Frame(code));
  if (known && !table.isInstance) queue({ type: 'served', chunk: table.chunk });
  if (!known || !table.isInstance) {
    unit.add(table, { names: table.isInstance ? {} : names, frames });
    reportLater();
  }
  if (table.isInstance) unit.addInstance(names);
  const recording = table.sites ? recordingArguments(table, table.sites, true) : [];
  return [module, ...probes, ...frames, ...recording];
}
