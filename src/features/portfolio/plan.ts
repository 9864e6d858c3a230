import { z } from 'zod';
import { operation } from '../../core/operation.ts';
import { number, rounded, text, texts } from '../../core/schemas.ts';
import { reading } from '../../input/values.ts';
import { unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { sum } from '../../scoring/statistics.ts';
import { accountOf } from './accounts.ts';
import { planCard, planNotes } from './cards/plan.ts';
import { ASSET_CLASSES, type AssetClass, isMutualFund, labelOf, portfolioOf } from './holdings.ts';
import { sumOf } from './lot-text.ts';
import { classOf, type Mix, mixJson, mixOf, mixSchema } from './mix.ts';
import { TARGET_EXAMPLE } from './target.ts';
import { convert, type Valuation, type ValuedHolding, valuePortfolio } from './valuation.ts';

export interface Buy {
  assetClass: AssetClass;
  amount: number;
  /** Empty where the member holds no fund of the class. */
  funds: { line: ValuedHolding; amount: number }[];
}

export interface Plan {
  amount: number;
  buys: Buy[];
  before: Mix;
  after: Mix;
  /** The new money that would reach the target. None does while a class with a target of 0 is held. */
  needed?: number;
  valuation: Valuation;
}

/** Divides a sum in proportion to the weights, in cents that add up to it. */
function apportion(amount: number, weights: readonly number[]): number[] {
  let [cents, weight] = [Math.round(amount * 100), sum(weights)];
  return weights.map((own) => {
    const part = own > 0 ? Math.min(cents, Math.round((cents * own) / Math.max(own, weight))) : 0;
    [cents, weight] = [cents - part, weight - own];
    return part / 100;
  });
}

/**
 * The purchases that leave the least sum of squared distances from the targets. The largest shortfall is filled first,
 * until it equals the next, and so on.
 */
export function divide(amount: number, values: readonly number[], targets: readonly number[]): number[] {
  const total = sum(values) + amount;
  const shortfalls = values.map((value, at) => (targets[at] ?? 0) * total - value);
  const sorted = shortfalls.toSorted((a, b) => b - a);
  const level = Math.max(...sorted.map((_, at) => (sum(sorted.slice(0, at + 1)) - amount) / (at + 1)));
  return apportion(
    amount,
    shortfalls.map((shortfall) => Math.max(0, shortfall - level)),
  );
}

/** New money never goes to one company, to a coin, or to a fund that is leveraged or built on options. */
function takesNewMoney({ holding, reading: read, value }: ValuedHolding): boolean {
  const isFund = holding.asset ? traitsOf(holding.asset.type).hasHoldings : isMutualFund(holding) || !holding.type;
  return Boolean(value) && isFund && (read?.snapshot.figures.structure ?? 'plain') === 'plain';
}

/** Within a class, the money follows the member's own proportions, so that the plan prefers no fund. */
function planOf(valuation: Valuation, amount: number): Plan {
  const before = mixOf(valuation);
  const values = before.parts.map(({ value }) => value);
  const amounts = divide(
    amount,
    values,
    before.parts.map(({ target = 0 }) => target),
  );
  const buys = ASSET_CLASSES.flatMap((assetClass, at): Buy[] => {
    const own = amounts[at] ?? 0;
    const held = valuation.lines.filter((line) => takesNewMoney(line) && classOf(line) === assetClass);
    const parts = apportion(
      own,
      held.map(({ value = 0 }) => value),
    );
    const funds = held.map((line, i) => ({ line, amount: parts[i] ?? 0 })).filter((fund) => fund.amount > 0);
    return own > 0 ? [{ assetClass, amount: own, funds }] : [];
  });
  const enough = Math.max(...before.parts.map(({ value, target = 0 }) => (value > 0 ? value / target : 0)));
  const needed = Number.isFinite(enough) ? enough - sum(values) : undefined;
  return { amount, buys, before, after: mixOf(valuation, buys), needed, valuation };
}

const planSchema = z
  .object({
    amount: number,
    currency: text,
    buys: z.array(
      z.object({
        asset_class: z.enum(ASSET_CLASSES),
        amount: number,
        funds: z.array(z.object({ symbol: text, amount: number, accounts: texts })),
      }),
    ),
    before: mixSchema,
    after: mixSchema,
    needed_for_target: number.nullable(),
    warnings: texts,
  })
  .meta({ id: 'Plan' });

function planJson(plan: Plan): z.output<typeof planSchema> {
  return {
    amount: plan.amount,
    currency: plan.valuation.settings.currency,
    buys: plan.buys.map(({ assetClass, amount, funds }) => ({
      asset_class: assetClass,
      amount,
      funds: funds.map(({ line: { holding, lots = [] }, amount: own }) => ({
        symbol: labelOf(holding),
        amount: own,
        accounts: unique(lots.map((lot) => accountOf(lot.holding))),
      })),
    })),
    before: mixJson(plan.before),
    after: mixJson(plan.after),
    needed_for_target: rounded(plan.needed, 2),
    warnings: planNotes(plan),
  };
}

export const portfolioPlan = operation({
  name: 'portfolio_plan',
  description: "Divide new money among the user's own funds, to come nearest to their target without selling.",
  input: z.object({ amount: text.describe('The new money, such as 5000 or 5000EUR') }),
  output: planSchema,
  effect: 'read',
  access: 'portfolio',
  async run({ amount: typed }, context): Promise<Plan> {
    const { services, scope, settings } = context;
    const { amount: given, currency = settings.currency } = reading('amount', () => sumOf(typed, settings.currency));
    const amount = rounded(await convert(services.market, given, currency, settings.currency, context), 2);
    if (amount === null) throw new UserError(`There is no exchange rate from ${currency} to ${settings.currency}.`);
    if (amount === 0) throw new UserError('Give a sum above zero, as in /portfolio plan 5000.');
    const portfolio = await portfolioOf(services, scope.user);
    if (!portfolio.target)
      throw new UserError(`A plan needs your own target mix. Set one first, as in ${TARGET_EXAMPLE}.`, 'not_found');
    return planOf(await valuePortfolio(services.market, portfolio, settings, context), amount);
  },
  json: planJson,
  card: planCard,
});
