import { getEncoding } from 'js-tiktoken';
import { describe, expect, it, onTestFinished } from 'vitest';
import { LIMITS } from '../../src/lib/limits.ts';
import { APIS, calling, fakeOpenAi } from '../fakes/openai.ts';
import { AFTER, BEFORE, SINKING } from '../features/alerts/watching.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { operationNamed, score, screen, setUp } from './set-up.ts';

const tokenizer = getEncoding('o200k_base');
/** Counts whole request bodies, which is more than a server does. */
const inputTokens = ({ requests }) => tokenizer.encode(requests.map(({ sent }) => sent).join('')).length;

const member = (user, more = {}) => ({ space: 'club', channel: 'general', user, private: false, ...more });

function offerOnlyInPrivate(name) {
  operationNamed(name).access = 'personal';
  onTestFinished(() => void delete operationNamed(name).access);
}

describe.each(APIS)('a comment over %s', (api) => {
  it.each([
    ['stock', 'score', score('AAPL')],
    ['general', 'screen', screen('all')],
    ['etf', 'screen', screen('etf')],
    ['general', 'compare', { symbols: ['AAPL', 'MSFT', 'NVDA', 'GOOG', 'V'] }],
    ['general', 'regime', {}],
  ])('by %s on %s stays under 4,000 input tokens, a repair included', async (agent, tool, args) => {
    const { model, analyst, run, context } = await setUp(api);
    model.script('It costs $181.30.', 'The figures look solid.');
    expect((await analyst.comment(agent, await run(tool, args), context())).kind).toBe('text');
    expect(inputTokens(model)).toBeLessThan(4000);
  });

  it('on the five weakest stocks stays under 4,000 input tokens, a further call included', async () => {
    const { model, analyst, run, context } = await setUp(api);
    const [{ others }] = (await run('screen', screen('stock'))).result.screens;
    const symbols = others.slice(-5).map((each) => each.snapshot.asset.symbol);
    model.script(calling('score', score(symbols[0])), 'All have far to go.');
    expect((await analyst.comment('general', await run('compare', { symbols }), context())).kind).toBe('text');
    expect(inputTokens(model)).toBeLessThan(4000);
  });

  it('is reused for the same data, by anyone, and costs no quota then', async () => {
    const { model, commentOn } = await setUp(api, { OPENAI_REQUESTS_PER_USER: '1' });
    model.script('Debt holds it back.');
    const first = await commentOn('AAPL', member('user-ann'));
    expect(first).toEqual({ kind: 'text', text: 'Debt holds it back.' });
    expect(await commentOn('apple', member('user-ann'))).toEqual(first);
    expect(await commentOn('AAPL', member('user-bob', { space: 'other' }))).toEqual(first);
    expect([model.requests.length, model.reviews.length]).toEqual([1, 1]);
    expect(model.requests[0].sent + model.reviews[0].sent).not.toMatch(/user-ann|\/score/);
  });

  it('is written anew when the data, the prompt or the model changes', async () => {
    const { model, analyst, run, context, services } = await setUp(api);
    model.always('Solid.');
    const first = await run('score', score('AAPL'));
    await analyst.comment('stock', first, context());
    await analyst.comment('stock', await run('score', score('MSFT')), context());
    await analyst.comment('general', first, context());
    services.config.OPENAI_MODEL = 'another';
    await analyst.comment('stock', first, context());
    expect(model.requests).toHaveLength(4);
  });

  it('is reused only while the results of its further calls are the same too', async () => {
    const { model, analyst, run, context, services } = await setUp(api);
    const first = await run('regime', {});
    model.script(calling('explain_method', { topic: 'grades' }), '{grades.rule_2}', 'Calm.');
    await analyst.comment('general', first, context());
    expect((await analyst.comment('general', first, context())).text).toMatch(/^A\+ starts at 95,/);
    const settings = { ...services.config.settings, aPlusThreshold: 0.98 };
    expect((await analyst.comment('general', first, { ...context(), settings })).text).toBe('Calm.');
  });

  it('stays on the asset of the card when the model asks for another', async () => {
    const { model, commentOn } = await setUp(api);
    model.script(calling('score', score('GOOGL')), 'GOOGL is strong.');
    expect(await commentOn('GOOG')).toEqual({ kind: 'none', reason: expect.stringContaining('strayed') });
    model.script(calling('score', score('GOOGL')), 'GOOG is as strong as GOOGL.');
    expect((await commentOn('GOOG')).kind).toBe('text');
  });

  it('never gets a tool that depends on the caller', async () => {
    const { model, commentOn } = await setUp(api);
    offerOnlyInPrivate('regime');
    model.script('Solid.');
    await commentOn('AAPL', { private: true });
    expect(model.requests[0].tools.map((tool) => tool.name)).toEqual(['score', 'explain_method']);
  });
});

describe.each(APIS)('a question over %s', (api) => {
  it('may follow up on an earlier turn, but cites only what a tool returns anew', async () => {
    const { model, ask } = await setUp(api);
    model.script(calling('score', score('AAPL')), '{AAPL.grade}.');
    model.script(
      calling('score', score('MSFT')),
      '{MSFT.grade}. {AAPL.grade}.',
      calling('score', score('AAPL')),
      '{compare.grade}.',
    );
    await ask('How good is Apple?', member('ann'));
    expect((await ask('and Microsoft?', member('bob'))).text).toMatch(
      /^MSFT's score is higher than AAPL's: 89.3 \(A-\) against 85.4/,
    );
    expect(model.requests[2].said).toEqual(['How good is Apple?', 'and Microsoft?']);
    expect(model.requests[4].said.at(-1)).toMatch('There is no fact {AAPL.grade}');
  });

  it("is told the date, the commands and the member's last card that the channel saw", async () => {
    const model = await fakeOpenAi(api);
    onTestFinished(() => model.close());
    const { say } = await testApp(model.env, { now: () => Date.parse('2026-09-01T10:00Z') });
    model.always('Fine.');
    await say('/score AAPL', member('ann'));
    await say('/score NVDA', member('ann', { private: true }));
    await say('/ask why?', member('ann'));
    expect(model.requests.at(-1).instructions).toMatch(
      /Today is 2026-09-01.*\/discover.*last card shown here: score of AAPL/,
    );
  });

  it('can grade a past date, under names of its own', async () => {
    const { model, ask } = await setUp(api, filesEnv(syntheticMarket({ stocks: { SINK: SINKING } })));
    const calls = [BEFORE, AFTER].map((as_of) => ['score', { symbol: 'SINK', as_of }]);
    model.script({ calls }, `{SINK@${BEFORE}.grade} {compare.grade}`);
    expect((await ask('Then and later?')).text).toMatch(
      /^As of 2024-02-29, SINK has A\+ status.*SINK \(as of 2024-02-29\)'s score is higher than SINK \(as of 2024-04-05\)'s/,
    );
  });

  it('sees as many rows as it asked for', async () => {
    const { model, ask } = await setUp(api);
    model.script(calling('screen', screen('stock', { limit: 20 })), 'Here they are.');
    await ask('Twenty stocks');
    expect(model.requests[1].results[0].match(/\.grade}/g)).toHaveLength(20);
  });

  it('forgets old turns, by count and by age', async () => {
    const { model, ask, clock } = await setUp(api);
    model.always('Yes.');
    for (let i = 0; i < LIMITS.rememberedTurns + 2; i++) await ask(`question ${i}`);
    expect(model.requests.at(-1).said).toHaveLength(LIMITS.rememberedTurns + 1);
    expect(model.requests.at(-1).said[0]).toBe('question 1');
    for (const said of ['later', 'last']) {
      clock.now += LIMITS.rememberedMinutes * 60_000 - 1;
      await ask(said);
    }
    expect(model.requests.at(-1).said).toEqual(['later', 'last']);
  });

  it('keeps channels, threads and private replies apart', async () => {
    const { model, ask } = await setUp(api);
    model.always('Yes.');
    const scopes = [
      member('ann', { private: true }),
      member('bob', { private: true }),
      member('ann'),
      member('ann', { thread: 'one' }),
      member('ann', { channel: 'other' }),
    ];
    for (const scope of scopes) await ask('first', scope);
    for (const scope of scopes) await ask('second', scope);
    expect(model.requests.map((request) => request.said.length)).toEqual([1, 1, 1, 1, 1, 2, 2, 2, 2, 2]);
  });

  it('neither lists nor runs a tool that is not offered, and forgets a turn that used one', async () => {
    const { model, ask, shown } = await setUp(api);
    offerOnlyInPrivate('regime');
    model.script(calling('regime'), 'I cannot.', calling('regime'), 'Calm.', 'Yes.');
    await ask('in public', member('ann'));
    expect(model.requests[0].tools.map((tool) => tool.name)).not.toContain('regime');
    expect(shown).toEqual([]);
    await ask('in private', member('ann', { private: true }));
    expect(shown).toHaveLength(1);
    await ask('again', member('ann', { private: true }));
    expect(model.requests.at(-1).said).toEqual(['again']);
  });

  it('keeps a portfolio out of a public reply, and out of memory', async () => {
    const { model, ask, shown } = await setUp(api);
    const portfolio = calling('answer', { kind: 'show', topic: 'portfolio' });
    model.script(portfolio, 'That is private.', portfolio, 'It is empty.', 'Yes.');
    await ask('my portfolio', member('ann'));
    expect([shown, model.requests[1].results]).toEqual([[], [expect.stringContaining('only in private')]]);
    await ask('my portfolio', member('ann', { private: true }));
    await ask('again', member('ann', { private: true }));
    expect(model.requests.at(-1).said).toEqual(['again']);
  });

  it('is refused past the daily quota of its user or space, until the next day', async () => {
    const { model, ask, clock } = await setUp(api, { OPENAI_REQUESTS_PER_USER: '1', OPENAI_REQUESTS_PER_SPACE: '2' });
    model.always('Yes.');
    expect((await ask('Go', member('ann'))).kind).toBe('text');
    expect((await ask('Go', member('ann'))).reason).toMatch(/you have used/);
    expect((await ask('Go', member('bob'))).kind).toBe('text');
    expect((await ask('Go', member('cat'))).reason).toMatch(/used up here/);
    expect(model.requests).toHaveLength(2);
    clock.now += 86_400_000;
    expect((await ask('Go', member('ann'))).kind).toBe('text');
  });
});
