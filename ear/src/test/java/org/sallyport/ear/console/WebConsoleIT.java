package org.sallyport.ear.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.sallyport.ear.lab.Chromium;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** WildFly's own web console, in headless Chromium. It leaves console.png in target/lab. */
@LabTest
class WebConsoleIT {
  private static final String SERVER = Console.HOST + ":9990";

  private final Console console = Console.ofSuperUser();
  private final ChromeDriver browser =
      Chromium.start(new ChromeOptions().addArguments("--window-size=1400,2200"));

  @AfterEach
  void close() throws IOException {
    try {
      Files.write(Lab.DIRECTORY.resolve("console.png"), browser.getScreenshotAs(OutputType.BYTES));
      Files.writeString(Lab.DIRECTORY.resolve("console.html"), browser.getPageSource());
    } finally {
      browser.quit();
      console.reset();
    }
  }

  @Test
  void anAdministratorSeesTheSubsystemAndChangesASetting() {
    User.registered();
    // The browser keeps the login for the realm, as it does after its dialogue.
    browser.get(
        "http://"
            + Console.addUser("Administrator")
            + ":"
            + Console.PASSWORD
            + "@"
            + SERVER
            + "/management?operation=attribute&name=name");
    browser.get(
        "http://"
            + SERVER
            + "/console/index.html#generic-subsystem;address=%255C0subsystem%255C2sallyport");

    assertThat(shown("//*[contains(@id, 'root-form')][contains(., 'Confidentiality')]").getText())
        .contains(Lab.DOMAIN, "preferred", "ipsec from 10.46.")
        .containsPattern("Registration Count\\s+[1-9]");
    shown("//a[@data-operation='edit']").click();
    shown("//input[contains(@id, 'sa-grace')]").clear();
    shown("//input[contains(@id, 'sa-grace')]").sendKeys("45");
    shown("//input[contains(@id, 'listen')][@type='text']").sendKeys("127.0.0.2\n");
    shown("//button[.='Save']").click();

    Lab.eventually(() -> assertThat(console.read("sa-grace").asInt()).isEqualTo(45));
    shown("//a[@data-operation='edit']");
    shown("//*[contains(text(), 'listen is stored, but has no effect in this run')]");

    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
        .map(LogEntry::getMessage)
        .as("the console's check for updates is stopped before it leaves the browser")
        .anyMatch(
            line -> line.contains("api.github.com") && line.contains("Content Security Policy"))
        .noneMatch(line -> line.contains("net::ERR") && !line.contains(SERVER));
  }

  private WebElement shown(String xpath) {
    return await(xpath)
        .atMost(Lab.PATIENCE)
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .until(
            () ->
                browser.findElements(By.xpath(xpath)).stream()
                    .filter(WebElement::isDisplayed)
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }
}
