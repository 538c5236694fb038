import MarkdownIt from 'markdown-it';
import type { View } from '../view';
import { markupView } from './markup-view';

const markdown = new MarkdownIt({ html: false });

export function markdownView(text: string): View {
  return markupView(markdown.render(text), 'markdown');
}
