// The page's line to the extension.
import type { FromPage, SlideAction, ToPage } from '../protocol/picture-messages';
import type { TablePage, TableQuery } from '../protocol/values';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

export type News = Extract<ToPage, { subject: number }>;

const editor = acquireVsCodeApi();
const waiting = new Map<number, { resolve(page: TablePage): void; reject(error: Error): void }>();
let lastRequest = 0;

export function connect(receive: (news: News) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
    if ('subject' in data) return receive(data);
    const asker = waiting.get(data.request);
    waiting.delete(data.request);
    if (data.type === 'rows') asker?.resolve(data.page);
    else asker?.reject(new Error(data.message));
  });
  editor.postMessage({ type: 'ready' });
}

export function askRows(start: number, count: number, query: TableQuery): Promise<TablePage> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastRequest, { resolve, reject });
    editor.postMessage({ type: 'rows', request: lastRequest, start, count, query });
  });
}

export function askSlide(action: SlideAction): void {
  editor.postMessage({ type: 'slide', action });
}

export function askFunction(index: number): void {
  editor.postMessage({ type: 'goToFunction', index });
}

export function askProfileFile(): void {
  editor.postMessage({ type: 'openProfileFile' });
}

export function askExport(query: TableQuery): void {
  editor.postMessage({ type: 'export', query });
}
