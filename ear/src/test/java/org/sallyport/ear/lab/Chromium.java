package org.sallyport.ear.lab;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.util.stream.Stream;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.sallyport.sipapp.lab.Lab;

/** Starts Debian's Chromium, headless. Given both programs, Selenium downloads nothing. */
public final class Chromium {
  private Chromium() {}

  public static ChromeDriver start(ChromeOptions options) {
    options
        .setBinary(onPath("chromium"))
        .addArguments(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--user-data-dir=" + Lab.newFile(".chromium"));
    if (new UnixSystem().getUid() == 0) {
      options.addArguments("--no-sandbox");
    }
    return new ChromeDriver(
        new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
        options);
  }

  private static File onPath(String program) {
    return Stream.of(System.getenv("PATH").split(":"))
        .map(directory -> new File(directory, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new AssertionError("Install Debian's chromium and chromium-driver."));
  }
}
