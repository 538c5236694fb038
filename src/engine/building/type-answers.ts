// What a file's code has taken from types. An edit of a type alone can change how that code runs.
import type { Dialect } from '../../protocol/code';
import type { TypeAnswer, TypeFacts } from '../../protocol/compiler-messages';
import type { Document } from '../documents/document';
import { stampOf } from '../text/read-text';
import type { BuildContext } from './context';
import { DeclaredEnums, factsFor, unsavedText } from './types';

/** For each file. Every half-typed name is a question. */
const MAX_QUESTIONS = 200;
const FACTS = 'decorator metadata';

interface Question {
  ask(text: string): Promise<TypeAnswer<unknown>>;
  found: TypeAnswer<unknown>;
  /** Of all that the answer comes from. None where that cannot be told. */
  state: string | undefined;
}

export class TypeAnswers {
  private readonly enums: DeclaredEnums;
  private readonly questions = new Map<Document, Map<string, Question>>();

  constructor(private readonly context: BuildContext) {
    this.enums = new DeclaredEnums(context);
  }

  facts(document: Document, text: string, dialect: Dialect): Promise<TypeFacts | undefined> {
    const ask = (now: string) => factsFor(document, { text: now, dialect }, this.context);
    return this.remember(document, { name: FACTS, text }, ask);
  }

  declaredEnum(file: string, name: string): Promise<string | undefined> {
    const document = this.context.documents.at(file);
    const { text } = this.context.read(document);
    return this.remember(document, { name, text }, () => this.enums.find(file, name));
  }

  /** Whether an answer would now be another. If so, all are forgotten, for the file to run anew. */
  async haveChanged(document: Document, text: string): Promise<boolean> {
    const questions = this.questions.get(document);
    for (const [name, question] of questions ?? []) {
      if (question.state && question.state === this.stateOf(question.found, text)) continue;
      const before = question.found.answer;
      const after = await this.remember(document, { name, text }, question.ask);
      if (JSON.stringify(before) !== JSON.stringify(after)) return this.questions.delete(document);
      if (name !== FACTS && after === undefined && !text.includes(name)) questions!.delete(name);
    }
    return false;
  }

  hasFacts(document: Document): boolean {
    return !!this.questions.get(document)?.has(FACTS);
  }

  private async remember<Answer>(
    document: Document,
    { name, text }: { name: string; text: string },
    ask: (text: string) => Promise<TypeAnswer<Answer>>,
  ): Promise<Answer> {
    const found = await ask(text);
    const questions = this.questions.get(document) ?? new Map<string, Question>();
    const isMoot = name === FACTS && !found.answer;
    if (!isMoot && (questions.has(name) || questions.size < MAX_QUESTIONS))
      questions.set(name, { ask, found, state: this.stateOf(found, text) });
    this.questions.set(document, questions);
    return found.answer;
  }

  private stateOf({ inputs, isComplete }: TypeAnswer<unknown>, text: string): string | undefined {
    const stamps = inputs.map(stampOf);
    if (!isComplete || stamps.some(({ isFresh }) => isFresh)) return undefined;
    const states = inputs.map((file, at) => unsavedText(file, this.context) ?? stamps[at]!.id);
    return [text, ...states].join('\0');
  }
}
