import MarkdownIt from 'markdown-it';
import type { View } from '../view';
import { markupView } from './markup-view';

const markdown = new MarkdownIt({ html: false });

export const htmlOf = (text: string): string => markdown.render(text);

export function markdownView(text: string): View {
  return markupView(htmlOf(text), 'markdown');
}
