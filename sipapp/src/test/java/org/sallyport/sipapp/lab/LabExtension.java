package org.sallyport.sipapp.lab;

import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives each class a server with its settings, and fails a test during which that server had a
 * fault.
 */
final class LabExtension implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  private final Lab lab = Lab.get();

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    lab.server().beforeClass(context);
    Class<?> test = context.getRequiredTestClass();
    lab.use(BySettings.atStart(test).toArray(String[]::new));
    lab.change(BySettings.atOnce(test).toArray(String[]::new));
  }

  @Override
  public void afterEach(ExtensionContext context) {
    InternalErrors.assertNone(lab.takeInternalErrors());
  }

  @Override
  public void afterAll(ExtensionContext context) throws Exception {
    lab.switchPhonesOff();
    lab.undoChanges();
    lab.server().afterClass(context);
    InternalErrors.assertNone(lab.takeInternalErrors());
  }
}
