package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.Alert;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.NoAlertPresentException;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.sallyport.ear.lab.Chromium;
import org.sallyport.sipapp.lab.Lab;

/** Headless Chromium on the lab's page. */
final class Browser implements AutoCloseable {
  private static final int MAX_TABS = 150;

  final Path downloads = Lab.newFile(".downloads");
  final ChromeDriver driver;

  Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .addArguments(
                "--hide-scrollbars",
                // Chromium takes a CA only from an NSS database. Web and curl check the
                // certificate.
                "--ignore-certificate-errors");
    options.setExperimentalOption(
        "prefs", Map.of("download.default_directory", downloads.toString()));
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
    driver = Chromium.start(options);
    resize(1440, 940);
  }

  /** Loads the page with no session. */
  void open() {
    driver.get(Web.page() + "page/icon.svg");
    driver.executeScript("sessionStorage.clear()");
    driver.get(Web.page().toString());
    awaitText("#sign-in", "Sign in");
  }

  void enter(Account account) {
    type("[name=user]", account.name());
    type("[name=password]", account.password() + "\n");
  }

  void signIn(Account account) {
    open();
    enter(account);
    awaitText("#overview", "Ready");
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  List<String> texts(String selector) {
    return driver.findElements(By.cssSelector(selector)).stream().map(WebElement::getText).toList();
  }

  void type(String selector, String text) {
    find(selector).clear();
    find(selector).sendKeys(text);
  }

  /** Waits for a link or a button with this text, and clicks it. */
  void click(String text) {
    eventually(
        () ->
            driver
                .findElement(
                    By.xpath("(//a|//button)[.=\"" + text + "\"][not(ancestor::*[@hidden])]"))
                .click());
  }

  /** Sends the keys to whatever has the focus. */
  void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Presses Tab until the control with this accessible name has the focus. */
  void tabTo(String name) {
    for (int presses = 0; presses < MAX_TABS && !focused().equals(name); presses++) {
      press(Keys.TAB);
    }
    assertThat(focused()).isEqualTo(name);
  }

  /** The accessible name of what has the focus. */
  String focused() {
    while (true) {
      try {
        return driver.switchTo().activeElement().getAccessibleName().strip();
      } catch (StaleElementReferenceException redrawn) {
        // The page has moved the focus to the control's successor.
      }
    }
  }

  void awaitFocus(String name) {
    eventually(() -> assertThat(focused()).startsWith(name));
  }

  /** Neither the page nor any visible list or dialog in it has more than its width shows. */
  void assertNothingScrollsSideways() {
    assertThat(
            (List<?>)
                driver.executeScript(
                    "return [...document.querySelectorAll('html, dialog, .rows > .scroll')].filter(e => e.scrollWidth > e.clientWidth).map(e => e.closest('[id]')?.id ?? 'the page')"))
        .isEmpty();
  }

  /** Waits for a question, agrees, and returns its text. */
  String confirm() {
    Alert question =
        await()
            .atMost(Lab.PATIENCE)
            .ignoreException(NoAlertPresentException.class)
            .until(() -> driver.switchTo().alert(), Objects::nonNull);
    String text = question.getText();
    question.accept();
    return text;
  }

  void awaitText(String selector, String... parts) {
    eventually(() -> assertThat(find(selector).getText()).contains(parts));
  }

  /** The page redraws whenever its data changes, which may be in the middle of a look at it. */
  void eventually(ThrowingRunnable assertions) {
    Lab.eventually(
        () -> {
          try {
            assertions.run();
          } catch (NoSuchElementException | StaleElementReferenceException redrawn) {
            throw new AssertionError(redrawn);
          }
        });
  }

  /** Drags the file in from outside, as the window system would. */
  void drop(Path file) {
    Map<String, Object> data =
        Map.of("items", List.of(), "files", List.of(file.toString()), "dragOperationsMask", 1);
    for (String type : List.of("dragEnter", "dragOver", "drop")) {
      driver.executeCdpCommand(
          "Input.dispatchDragEvent", Map.of("type", type, "x", 300, "y", 300, "data", data));
    }
  }

  /** What the page has written to its console since the last call. */
  List<String> console() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Requests for these URLs fail, until the next call. */
  void block(String... patterns) {
    driver.executeCdpCommand("Network.enable", Map.of());
    driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", List.of(patterns)));
  }

  void resize(int width, int height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  /** Leaves NAME-light.png and NAME-dark.png in target/lab. */
  void screenshots(String name) throws IOException {
    for (String scheme : List.of("dark", "light")) {
      driver.executeCdpCommand(
          "Emulation.setEmulatedMedia",
          Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
      screenshot(name + "-" + scheme);
    }
  }

  void screenshot(String name) throws IOException {
    Files.write(Lab.DIRECTORY.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
