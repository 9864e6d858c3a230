import { TERMINAL } from '../../../core/scope.ts';
import { type Services, settingsFor } from '../../../core/services.ts';
import { UserError } from '../../../lib/errors.ts';
import type { ReadOptions } from '../../../market/provider.ts';
import { databaseFailure } from '../../../runtime/database-failure.ts';
import { privately } from '../../../runtime/privacy.ts';
import type { Settings } from '../../../scoring/settings.ts';
import type { Step, Subscription } from '../../alerts/subscription.ts';
import { isEmpty, type Portfolio, portfolioOf } from '../holdings.ts';

export interface OwnersSpec {
  /** Where it was asked for. That space's criteria and the member's own apply, as they did there. */
  space: string;
}

/**
 * Checks each member's subscription against their portfolio as it is now, so that a subscription holds no symbol. One
 * member's failure, such as a locked portfolio, does not stop the rest.
 */
export function checkOwners<Spec extends OwnersSpec, State>(
  subscriptions: readonly Subscription<Spec, State>[],
  services: Services,
  { signal }: ReadOptions,
  check: (
    subscription: Subscription<Spec, State>,
    portfolio: Portfolio,
    settings: Settings,
  ) => Promise<Step<Spec, State>>,
): Promise<Step<Spec, State>[]> {
  return privately(services.vault, async () => {
    const steps: Step<Spec, State>[] = [];
    for (const subscription of subscriptions) {
      signal?.throwIfAborted();
      const [{ space }, user] = [subscription.spec, subscription.row.added_by];
      try {
        const portfolio = await portfolioOf(services, user);
        if (!isEmpty(portfolio))
          steps.push(await check(subscription, portfolio, await settingsFor(services, { ...TERMINAL, space, user })));
      } catch (err) {
        signal?.throwIfAborted();
        if (databaseFailure(err)) throw err;
        if (!(err instanceof UserError)) services.log.error({ err }, 'a portfolio could not be checked');
      }
    }
    return steps;
  });
}
