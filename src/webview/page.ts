// The picture panel's page: a heading, what there is to say about the value, and its picture.
// Slides and profiles cover all of that.
import type { Picture } from '../protocol/values';
import { element, setText } from './element';
import { connect, type News } from './host';
import { profileView } from './profile/profile-view';
import { Deck } from './slides/deck';
import type { View } from './view';
import { viewOf } from './view-of';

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
let deck: Deck | undefined;

const complain = (text: string): void => setText(problem, text);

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
  view = viewOf(picture, complain);
  stage.append(view.element);
  view.element.scrollTo(scrollLeft, scrollTop);
}

function receive(news: News): void {
  document.querySelector('#loading')?.remove();
  if (news.subject !== subject) {
    ({ subject } = news);
    clear();
    setText(notice, '');
    deck?.dispose();
    deck = undefined;
  }
  if (news.type === 'profile') {
    clear();
    view = profileView(news.profile);
    return document.body.append(view.element);
  }
  if (news.type === 'slide') return (deck ??= new Deck()).show(news.slide);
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
