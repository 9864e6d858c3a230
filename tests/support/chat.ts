import { expect, onTestFinished } from 'vitest';
import { openApp } from '../../src/app.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { answerJson, requestOf } from '../../src/surfaces/chat/chat.ts';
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
    await app.chat.run(
      { ...request, confirmed: true },
      {
        progress() {},
        show: async (answer) => void answers.push(answer),
        fail: async (failure) => {
          error = failure;
        },
      },
    );
    const { card, operation, result } = answers.at(-1) ?? {};
    const json = card && (await answerJson(answers.at(-1)));
    // Every answer that a test gets is held against the schema that REST and MCP publish for it.
    if (operation) {
      const { analysis: _, read_as: __, ...fields } = JSON.parse(JSON.stringify(json));
      expect(operation.output.parse(fields), operation.name).toEqual(fields);
    }
    return {
      answers,
      card,
      operation: operation?.name,
      result,
      private: request.scope.private,
      error: error?.message,
      text: card && plainText(card),
      json,
    };
  }
  return { ...app, say };
}
