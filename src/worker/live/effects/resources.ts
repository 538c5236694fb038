// What a live file has outside its heap and can make again: its own servers, and its temporary folders.
import fs from 'node:fs';
import type { Socket } from 'node:net';
import { realPathOf } from '../../../system/real-path';
import type { Invalidation } from '../invalidation';
import type { Observer } from '../observer';
import { Region } from '../region';
import type { Turn } from '../turn';
import { isWithin } from './paths';

const { rmSync } = fs;

export class Resources {
  /** By address. It is opaque while the file listens there, as its handlers may do anything. */
  private readonly ports = new Map<string, Region>();
  private readonly clients = new Map<string, Set<Socket>>();
  private readonly folders = new Map<string, Region>();

  constructor(
    private readonly observer: Observer,
    private readonly plan: Invalidation,
  ) {}

  isServing(address: string): boolean {
    return !!this.ports.get(address)?.isOpaque;
  }

  /** Gives the turns that have asked there in vain. */
  listen(turn: Turn, address: string): Turn[] {
    const region = this.portAt(address);
    const askers = [...region.readers].filter(({ position }) => position > turn.position);
    region.isOpaque = true;
    region.renew = () => {
      this.ports.delete(address);
      // A pool would hand out a connection to the old server.
      for (const socket of this.clients.get(address) ?? []) socket.destroy();
      this.clients.delete(address);
      this.plan.discard(region);
    };
    this.use(region);
    return askers;
  }

  /** The running turn depends on whatever listens there. */
  ask(address: string): void {
    this.use(this.portAt(address));
  }

  connect(address: string, socket: Socket): void {
    if (!this.isServing(address)) return;
    const sockets = this.clients.get(address) ?? new Set();
    this.clients.set(address, sockets.add(socket));
    for (const each of sockets) if (each.destroyed) sockets.delete(each);
  }

  addFolder(given: string): void {
    const folder = realPathOf(given);
    const region = Object.assign(new Region(undefined), { isOpaque: true });
    region.renew = () => {
      this.folders.delete(folder);
      try {
        rmSync(folder, { recursive: true, force: true });
      } catch {
        // Windows keeps a folder in which something is open.
      }
      this.plan.discard(region);
    };
    this.folders.set(folder, region);
    this.use(region);
  }

  /** Whether all of these lie in folders that the file has made. The running turn then depends on those. */
  useFolders(files: readonly string[]): boolean {
    if (!this.folders.size) return false;
    const regions = files
      .map(realPathOf)
      .map((file) => [...this.folders].find(([folder]) => isWithin(file, folder))?.[1]);
    for (const region of regions) if (region) this.use(region);
    return regions.every(Boolean);
  }

  /** Gives whether there are any. */
  useAllFolders(): boolean {
    return this.useFolders([...this.folders.keys()]);
  }

  private portAt(address: string): Region {
    if (!this.ports.has(address)) this.ports.set(address, new Region(undefined));
    return this.ports.get(address)!;
  }

  private use(region: Region): void {
    if (region.isOpaque) this.observer.heap.fragile.add(region);
    this.observer.useRegions([region]);
  }
}
