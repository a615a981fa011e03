package org.sallyport.core.overload;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/**
 * Limits the REGISTERs that prove nothing, since each can cost a vector and four SAs. One that
 * leads to a registration is given back, so only failures add up.
 */
public final class RegisterRateLimiter {
  /** Below it, phones that are told the exact time would come back together. */
  private static final int SPREAD_SECONDS = 15;

  private static final Duration PERIOD = Duration.ofMinutes(4);

  private final TokenBuckets<Prefix> byAddress;
  private final TokenBuckets<Impi> byUser;
  private final RandomGenerator random;

  /**
   * Whom a REGISTER counts against.
   *
   * @param user empty if it names none, or comes from the address that the user is registered at,
   *     which no unauthenticated sender can then lock out
   */
  public record Account(Prefix address, Optional<Impi> user) {}

  public RegisterRateLimiter(
      Supplier<Settings> settings, InstantSource clock, RandomGenerator random) {
    this.random = random;
    byAddress = new TokenBuckets<>(clock, () -> rate(settings, SettingKeys.ATTEMPTS_PER_ADDRESS));
    byUser = new TokenBuckets<>(clock, () -> rate(settings, SettingKeys.ATTEMPTS_PER_USER));
  }

  public synchronized void charge(Account account) throws Refusal {
    require(
        byAddress.shortfall(account.address()),
        "Too many REGISTERs from " + account.address() + " have led to no registration.",
        SettingKeys.ATTEMPTS_PER_ADDRESS);
    require(
        account.user().map(byUser::shortfall).orElse(Duration.ZERO),
        "Too many REGISTERs in this user's name have led to no registration.",
        SettingKeys.ATTEMPTS_PER_USER);
    byAddress.take(account.address());
    account.user().ifPresent(byUser::take);
  }

  public void refund(Account account, int attempts) {
    byAddress.giveBack(account.address(), attempts);
    account.user().ifPresent(user -> byUser.giveBack(user, attempts));
  }

  private void require(Duration shortfall, String cause, Setting<Integer> limit) throws Refusal {
    if (!shortfall.isZero()) {
      long seconds = shortfall.toSeconds() + 1 + random.nextInt(SPREAD_SECONDS);
      throw new Refusal(
          AccessReason.TOO_MANY_ATTEMPTS,
          cause + " Find why they fail, or raise the setting " + limit.name() + ".",
          Map.of("Retry-After", Long.toString(seconds)));
    }
  }

  private static TokenBuckets.Rate rate(Supplier<Settings> settings, Setting<Integer> limit) {
    return new TokenBuckets.Rate(settings.get().get(limit), PERIOD);
  }
}
