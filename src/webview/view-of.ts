import type { Picture } from '../protocol/values';
import { ChartView } from './chart/chart-view';
import { element } from './element';
import { imageView } from './image-view';
import { markdownView } from './markup/markdown-view';
import { markupView } from './markup/markup-view';
import { TableView } from './table/table-view';
import type { Complain, View } from './view';

export function viewOf(picture: Picture, complain: Complain): View {
  switch (picture.kind) {
    case 'table':
      return new TableView(picture, complain);
    case 'chart':
      return new ChartView(picture.spec, complain);
    case 'svg':
    case 'html':
      return markupView(picture.markup, picture.kind);
    case 'image':
      return imageView(picture, complain);
    case 'markdown':
      return markdownView(picture.text);
    case 'text':
      return { element: element('pre', { class: 'text scrolls', tabindex: '0' }, picture.text) };
  }
}
