package org.sallyport.sipapp.pcscf.call;

import java.io.IOException;
import java.net.InetAddress;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.policy.PolicyFunctions;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.policy.PolicySessions;
import org.sallyport.sipapp.pcscf.policy.SignallingPaths;

/** Puts the table of calls and the policy sessions together, and tells them of registrations. */
public final class CallHandling implements AutoCloseable {
  private final Scheduler timer;
  private final PolicySessions policy;
  private final SignallingPaths signallingPaths;
  private final CallTable table;

  /** What lies outside the P-CSCF. */
  public record Backing(CallStore store, PolicyFunctions policyFunctions) {}

  /**
   * @param endRegistration ends that of a phone which cannot be reached any more
   */
  public CallHandling(
      SettingsSource config,
      TimeSource time,
      Journal journal,
      Backing backing,
      UeLocator phones,
      Supplier<SipNode> node,
      Consumer<UeContext> endRegistration)
      throws IOException {
    policy = new PolicySessions(backing.policyFunctions(), backing.store(), time);
    timer = time.newScheduler("call-timer");
    signallingPaths =
        new SignallingPaths(
            config,
            policy,
            phones,
            (phone, detail) ->
                timer.execute(
                    () -> {
                      journal.refused(
                          phone.impi().value(),
                          new Refusal(
                              AccessReason.SIGNALLING_PATH_LOST,
                              "The phone's connection has ended, and with it its registration: "
                                  + detail
                                  + "."));
                      endRegistration.accept(phone);
                    }));
    table =
        new CallTable(
            new CallServices(
                config,
                time,
                timer,
                journal,
                backing.store(),
                policy,
                signallingPaths,
                phones,
                node));
  }

  public CallTable table() {
    return table;
  }

  /** Takes over what the last run left. Call it before the node listens. */
  public void recover() {
    policy.recover();
    table.recover();
    signallingPaths.recover();
    policy.closeOrphans();
  }

  /** Call it once the node listens. */
  public void start(BooleanSupplier mayAct) {
    table.start(mayAct);
  }

  /**
   * The 200 to a REGISTER is about to leave.
   *
   * @param isAnew whether the phone has started again without its earlier SAs
   */
  public void registered(UeContext phone, InetAddress address, boolean isAnew) {
    if (isAnew) {
      table.replaced(phone.contactKey());
    }
    signallingPaths.registered(phone, address);
  }

  /** A registration has ended or moved. It may be called under the SA table's lock. */
  public void gone(ContactKey contactKey) {
    table.gone(contactKey);
    if (policy.isEnabled()) {
      timer.execute(() -> signallingPaths.gone(contactKey));
    }
  }

  @Override
  public void close() {
    policy.close();
    timer.close();
  }
}
