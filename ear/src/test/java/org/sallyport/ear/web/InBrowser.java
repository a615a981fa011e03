package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.sallyport.sipapp.lab.Lab;

/**
 * Gives a class one browser, and fails a test in which a script failed or broke the page's policy.
 */
abstract class InBrowser {
  static Browser browser;

  final Lab lab = Lab.get();

  @BeforeEach
  void startBrowser() {
    if (browser == null) {
      browser = new Browser();
    }
    browser.resize(1440, 940);
  }

  @AfterEach
  void noScriptFailedAndThePolicyStoppedNothing() {
    assertThat(browser.console())
        .noneMatch(line -> line.matches("(?s).*(Uncaught|Trusted|-src ).*"));
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
      browser = null;
    }
  }
}
