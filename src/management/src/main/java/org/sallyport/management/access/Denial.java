package org.sallyport.management.access;

import org.sallyport.core.text.Words;

/** Why a request is turned away. */
enum Denial {
  FOREIGN_HOST(
      403,
      "The request names this server by a DNS name. Use its IP address or localhost, or add the name to the setting web-names."),
  IN_CLEAR(
      403,
      "The page is not served in clear beyond loopback. Use HTTPS, with the setting web-listen or a reverse proxy."),
  CROSS_SITE(403, "The request comes from a page of another site."),
  NOT_SIGNED_IN(
      401,
      "Sign in. Send a management user's name and password, or the token in the data directory's api-access."),
  WRONG_PASSWORD(
      401,
      "The name or the password is wrong. After ten wrong ones, WildFly locks a user for 15 minutes, or until it gets a new password."),
  WRONG_TOKEN(401, "%s"),
  ROLE_TOO_LOW(
      403,
      "This needs the role %s or a higher one, and your role is %s. Roles are the groups in mgmt-groups.properties.");

  private final int status;
  private final String sentence;

  Denial(int status, String sentence) {
    this.status = status;
    this.sentence = sentence;
  }

  int status() {
    return status;
  }

  String sentence(Object... values) {
    return sentence.formatted(values);
  }

  String code() {
    return Words.of(this);
  }
}
