import { onTestFinished } from 'vitest';
import { openApp } from '../../src/app.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { requestOf } from '../../src/surfaces/chat/chat.ts';
import { answerJson } from '../../src/surfaces/chat/presenters.ts';
import { renderCard } from '../../src/surfaces/terminal/render.ts';
import { testConfig } from './context.ts';
import { shareTables } from './data-sets.ts';

export const plainText = (card) => renderCard(card, { color: false, columns: Number.POSITIVE_INFINITY });

/** The whole app, and `say`, which runs a command and returns all that came back. */
export async function testApp(env = {}, outside = {}) {
  const app = await openApp(await testConfig(env), outside);
  shareTables(app.services);
  onTestFinished(() => app.close());
  async function say(input, scope = {}) {
    const answers = [];
    let error: Error | undefined;
    const request = requestOf(input, { ...TERMINAL, ...scope });
    await app.chat.run(request, {
      progress() {},
      show: async (answer) => void answers.push(answer),
      fail: async (failure) => {
        error = failure;
      },
    });
    const { card, result } = answers.at(-1) ?? {};
    return {
      answers,
      card,
      result,
      private: request.scope.private,
      error: error?.message,
      text: card && plainText(card),
      json: card && answerJson(result, card),
    };
  }
  return { ...app, say };
}
