// The picture panel's page: a heading, what there is to say about the value, and its picture.
import type { Picture } from '../protocol/values';
import { ChartView } from './chart/chart-view';
import { element, setText } from './element';
import { connect, type News } from './host';
import { imageView } from './image-view';
import { markdownView } from './markup/markdown-view';
import { markupView } from './markup/markup-view';
import { TableView } from './table/table-view';
import type { View } from './view';

const name = element('span', { class: 'name' });
const place = element('span', { class: 'place' });
const paper = element('input', { type: 'checkbox' });
const paperLabel = element('label', { hidden: '' }, paper, 'On white');
const warning = element('p', { class: 'warning', role: 'status' });
const problem = element('p', { class: 'problem', role: 'status' });
const notice = element('p', { class: 'notice' });
const stage = element('main');

let subject: number | undefined;
let view: View | undefined;

const complain = (text: string): void => setText(problem, text);

function viewOf(picture: Picture): View {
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

function clear(): void {
  view?.dispose?.();
  view = undefined;
  stage.replaceChildren();
  complain('');
}

function paint(picture: Picture): void {
  setText(notice, picture.notice ?? '');
  // These often take a white page for granted, and their black lines vanish on a dark one.
  paperLabel.hidden = !['svg', 'html', 'image'].includes(picture.kind);
  if (view?.update?.(picture)) return;
  const { scrollLeft = 0, scrollTop = 0 } = view?.element ?? {};
  clear();
  view = viewOf(picture);
  stage.append(view.element);
  view.element.scrollTo(scrollLeft, scrollTop);
}

function receive(news: News): void {
  if (news.subject !== subject) {
    ({ subject } = news);
    clear();
    setText(notice, '');
  }
  if (news.type === 'picture') return paint(news.picture);
  setText(name, news.name);
  name.title = news.name;
  setText(place, news.place);
  setText(warning, news.warning ?? '');
  stage.classList.toggle('outdated', news.warning !== undefined);
}

paper.addEventListener('change', () => stage.classList.toggle('on-white', paper.checked));
document.body.append(
  element('header', {}, name, place, paperLabel),
  warning,
  problem,
  notice,
  stage,
);
connect(receive);
