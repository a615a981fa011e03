package org.sallyport.management.access;

import java.util.Optional;

/** Why a token is no longer accepted. */
enum SessionEnd {
  SIGNED_OUT("You have signed out."),
  IDLE("The session ended after " + Sessions.IDLE.toMinutes() + " minutes without a request."),
  TOO_OLD("The session ended because it was " + Sessions.LONGEST.toHours() + " hours old."),
  DISPLACED("The session ended because its user has opened " + Sessions.PER_USER + " newer ones."),
  USER_REMOVED("The session ended because its user was removed."),
  USER_LOCKED("The session ended because its user was locked after too many wrong passwords."),
  PASSWORD_CHANGED("The session ended because its user got a new password."),
  GROUPS_CHANGED("The session ended because its user's role was changed."),
  UNKNOWN(
      "The server has restarted since the session began, or the token is wrong. Sign in again. A script needs the current token in the data directory's api-access.");

  private final String sentence;

  SessionEnd(String sentence) {
    this.sentence = sentence;
  }

  /** Empty while the account is as it was. Elytron shows a locked one without its password. */
  static Optional<SessionEnd> of(Users.Account was, Optional<Users.Account> now) {
    if (now.isEmpty()) {
      return Optional.of(USER_REMOVED);
    }
    if (!now.get().password().equals(was.password())) {
      return Optional.of(now.get().password().isEmpty() ? USER_LOCKED : PASSWORD_CHANGED);
    }
    return now.get().groups().equals(was.groups()) ? Optional.empty() : Optional.of(GROUPS_CHANGED);
  }

  String sentence() {
    return sentence;
  }
}
