import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LIMITS } from '../../src/lib/limits.ts';
import { APIS, calling } from '../fakes/openai.ts';
import { operationNamed, score, screen, setUp } from './set-up.ts';

const none = (words) => ({ kind: 'none', reason: expect.stringMatching(new RegExp(`^No analysis: .*${words}.*\\.$`)) });
const text = (words) => ({ kind: 'text', text: words });

describe.each(APIS)('the loop over %s', (api) => {
  it('runs parallel calls, shows the last result, and returns the words', async () => {
    const { model, ask, shown } = await setUp(api);
    const calls = [
      ['score', score('AAPL')],
      ['screen', screen('etf', { criteria: [{ name: 'max_expense_ratio', value: '0.1%' }] })],
    ];
    model.script({ calls }, '**Apple** is *solid*: {AAPL.grade}');
    expect(await ask('Apple, and cheap funds?')).toEqual(text('Apple is solid: a grade of A- (85.4 of 100)'));
    expect(shown.map(({ operation }) => operation.name)).toEqual(['screen']);
    expect(model.requests[1].results).toEqual([
      expect.stringMatching(/^{AAPL/),
      expect.stringMatching(/max_expense_ratio/),
    ]);
  });

  it('answers broken, invented, invalid and failing calls, and carries on', async () => {
    const { model, ask, shown } = await setUp(api);
    const calls = [
      ['score', '{"symbol": "AA'],
      ['buy', {}],
      ['score', { symbol: ['A', 'B'] }],
      ['score', score('ABCD')],
      ['score', { symbol: 'MSFT' }],
      ['regime', ''],
    ];
    model.script({ calls }, 'Here it is.');
    expect(await ask('Go')).toEqual(text('Here it is.'));
    expect(model.requests[1].results).toEqual(
      [/not valid JSON/, /no such tool/, /bad arguments. symbol/, /No asset found/, /^{MSFT/, /market.regime/].map(
        (each) => expect.stringMatching(each),
      ),
    );
    expect(shown).toHaveLength(1);
  });

  it('keeps the cause of a crash in a tool from the model', async () => {
    const { model, ask } = await setUp(api);
    const spy = vi.spyOn(operationNamed('regime'), 'run').mockRejectedValue(new Error('inner detail'));
    onTestFinished(() => spy.mockRestore());
    model.script(calling('regime'), 'It failed.');
    expect(await ask('Regime?')).toEqual(text('It failed.'));
    expect(model.requests[1].sent).not.toContain('inner detail');
  });

  it('runs only so many calls of one turn, but answers them all', async () => {
    const { model, ask } = await setUp(api);
    model.script({ calls: Array(LIMITS.toolCallsPerTurn + 3).fill(['regime', {}]) }, 'Here it is.');
    expect(await ask('Go')).toEqual(text('Here it is.'));
    expect(model.requests[1].results.filter((each) => each.includes('{market.regime}'))).toHaveLength(
      LIMITS.toolCallsPerTurn,
    );
  });

  it('stops a model that calls tools for ever', async () => {
    const { model, ask, commentOn } = await setUp(api);
    model.always(calling('regime'));
    expect(await ask('Go')).toEqual(none('kept calling tools'));
    expect(model.requests).toHaveLength(LIMITS.modelTurnsPerQuestion);
    expect(model.requests.at(-1).results.at(-1)).toMatch(/no more tools/);
    expect(await commentOn('AAPL')).toEqual(none('kept calling tools'));
    expect(model.requests).toHaveLength(LIMITS.modelTurnsPerQuestion + LIMITS.modelTurnsPerCommand);
  });

  it('stops when the tokens are spent', async () => {
    const { model, ask } = await setUp(api);
    model.script({ ...calling('regime'), usage: { input: 100, output: LIMITS.modelTokensPerRequest } });
    expect(await ask('Go')).toEqual(none('tokens'));
  });

  it('stops a model that hangs', async () => {
    const { model, ask } = await setUp(api, { OPENAI_TIMEOUT_SECONDS: '1' });
    model.script({ hang: true });
    expect(await ask('Go')).toEqual(none('too long'));
  });

  it("does not count a tool's time as the model's, and passes on its progress", async () => {
    const { model, analyst, context } = await setUp(api);
    const { run } = operationNamed('screen');
    const spy = vi.spyOn(operationNamed('screen'), 'run').mockImplementation(async (input, inner) => {
      inner.progress('Searching');
      await vi.advanceTimersByTimeAsync(90_000);
      return run(input, inner);
    });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'], shouldAdvanceTime: true });
    onTestFinished(() => {
      vi.useRealTimers();
      spy.mockRestore();
    });
    model.script(calling('answer', { kind: 'list', type: 'crypto' }), 'Bitcoin leads.');
    const seen = [];
    const asking = { ...context('best coins'), progress: (line) => seen.push(line) };
    expect(await analyst.answer(asking, async ({ result }) => void seen.push(result.answer))).toEqual(
      text('Bitcoin leads.'),
    );
    expect([seen[0], seen.at(-1)]).toEqual(['Searching', expect.stringContaining('BTC')]);
  });

  it.each([
    [{ refusal: 'No.' }, 'declined'],
    [{ text: 'Apple is', cutOff: true }, 'cut off'],
    [{ text: ' ' }, 'no answer'],
    [{ raw: { hello: 'world' } }, 'could not be read'],
    [{ status: 429, code: 'insufficient_quota' }, 'out of quota'],
    [{ status: 401 }, 'OPENAI_API_KEY'],
    [{ status: 404 }, 'not found'],
    [{ status: 400 }, 'rejected'],
  ])('turns %j into one plain line, with no second try', async (step, words) => {
    const { model, commentOn } = await setUp(api);
    model.script(step);
    const analysis = await commentOn('AAPL');
    expect(analysis).toEqual(none(words));
    expect(analysis.reason).not.toMatch(/sk-|Vendor/);
    expect(model.requests).toHaveLength(1);
  });

  it('tries once more after a passing fault, and reports each call', async () => {
    const { model, ask, usage } = await setUp(api);
    model.script({ status: 503 }, { text: 'Fine.', usage: { input: 11, output: 7 } }, { status: 429 }, { status: 429 });
    expect(await ask('Go')).toEqual(text('Fine.'));
    expect(await ask('Go')).toEqual(none('busy'));
    expect(usage).toEqual([
      { inputTokens: 11, outputTokens: 7, failed: false },
      expect.objectContaining({ failed: false }),
      { inputTokens: 0, outputTokens: 0, failed: true },
    ]);
  });

  it('says so when nothing listens at the address', async () => {
    const { model, ask } = await setUp(api);
    await model.close();
    expect(await ask('Go')).toEqual(none('could not be reached'));
  });

  it('asks once for a repair of a wrong figure, then drops the text', async () => {
    const { model, commentOn } = await setUp(api);
    model.script('It trades at $181.30.', 'It is a strong business.', 'It trades at $181.30.', 'Or at $181.31.');
    expect(await commentOn('AAPL')).toEqual({ ...text('It is a strong business.'), repaired: true });
    expect(model.requests[1].said.at(-1)).toContain('$181.30');
    const dropped = await commentOn('MSFT');
    expect(dropped).toEqual(none('claims of its own'));
    expect(dropped.reason).not.toContain('181');
  });

  it('shows the cited facts alone when the repair fails too', async () => {
    const { model, commentOn } = await setUp(api);
    model.always('It scores 99. {AAPL.grade}. It costs $5.');
    expect(await commentOn('AAPL')).toMatchObject({ text: 'AAPL is graded A-, with 85.4 of 100.', wordsDropped: true });
    expect(model.requests).toHaveLength(2);
  });

  it("shows none of the model's words where only facts are wanted", async () => {
    const { model, commentOn } = await setUp(api, { OPENAI_FACTS_ONLY: 'true' });
    model.script('Apple makes tractors. {AAPL.grade}.');
    expect(await commentOn('AAPL')).toEqual(text('AAPL is graded A-, with 85.4 of 100.'));
    model.always('Microsoft makes tractors.');
    expect(await commentOn('MSFT')).toEqual(none('cited no facts'));
  });

  it("does not let the model write a fact through a tool's error", async () => {
    const { model, ask } = await setUp(api);
    model.script(calling('score', score('Apple rose a lot')), '{problem.1}', '{problem.1}');
    expect((await ask('How is Apple?')).kind).toBe('none');
  });

  it.each([
    { kind: 'define', topic: 'Apple went bust' },
    { kind: 'grade', subjects: ['AAPL', 'MSFT', 'Apple went bust'] },
  ])('does not let the model write a fact through the first line of %j', async (question) => {
    const { model, ask } = await setUp(api);
    model.script(calling('answer', question), '{answer.line}', '{answer.line}');
    expect((await ask('How is Apple?')).kind).toBe('none');
  });

  it('drops an overlong text whole', async () => {
    const { model, ask } = await setUp(api);
    model.always('word '.repeat(LIMITS.analysisCharacters));
    expect(await ask('Go')).toEqual(none('too long'));
    expect(model.requests).toHaveLength(2);
  });

  it.each([
    ['screen', screen('stock', { criteria: [{ name: 'min_market_cap_billions', value: '90000' }] })],
    ['score', score('ABCD')],
    ['search', { query: 'ABCD' }],
    ['compare', { symbols: ['AAPL', 'ABCD'] }],
  ])('does not let a made-up ticker through after %s', async (name, args) => {
    const { model, ask, shown } = await setUp(api);
    model.script(calling(name, args), 'Look at ABCD.', 'Look at ABCD.');
    expect(await ask('Find me something')).toEqual(none('claims of its own'));
    expect(shown).toHaveLength(['score', 'search'].includes(name) ? 0 : 1);
  });

  it("lets the model repeat the user's ticker and a tool's suggestion", async () => {
    const { model, ask } = await setUp(api);
    model.script(calling('score', score('AAPLE')), 'There is no AAPLE. Did you mean AAPL?');
    expect((await ask('how is aaple')).kind).toBe('text');
  });
});
