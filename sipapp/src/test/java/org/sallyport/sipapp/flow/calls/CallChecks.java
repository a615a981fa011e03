package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.sallyport.api.Call;
import org.sallyport.api.Why;
import org.sallyport.core.history.Verdict;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/** What the server says of a user's calls. */
final class CallChecks {
  private static final Lab LAB = Lab.get();

  private CallChecks() {}

  static List<Call> inProgress(User user) {
    return LAB.api().calls().stream()
        .filter(
            call ->
                call.caller().impi().equals(user.impi())
                    || call.callee().impi().equals(user.impi()))
        .toList();
  }

  /** Waits until this call is the user's last, and has been recorded. */
  static Why.LastCall ended(User user, org.sallyport.phone.Call call) {
    AtomicReference<Why.LastCall> last = new AtomicReference<>();
    Lab.eventually(
        () -> {
          last.set(LAB.api().why(user.impi()).lastCall());
          assertThat(last.get()).isNotNull();
          assertThat(last.get().call().callId()).isEqualTo(call.invite().callId());
          assertThat(last.get().call().state()).isEqualTo("ended");
        });
    return last.get();
  }

  /** Asserts the verdict on that call, and returns its sentence and cure. */
  static String assertVerdict(User user, org.sallyport.phone.Call call, String code) {
    Verdict verdict = ended(user, call).verdict();
    assertThat(verdict.code()).as("%s", verdict).isEqualTo(code);
    return verdict.sentence() + " " + verdict.cure();
  }

  /** Waits for the network's BYE or CANCEL, and returns its Reason. */
  static String releaseReason(User user, org.sallyport.phone.Call call) {
    call.awaitEnd();
    return user.received(
            message ->
                (message.isRequest("BYE") || message.isRequest("CANCEL"))
                    && message.callId().equals(call.invite().callId()))
        .message()
        .header("Reason")
        .orElse("");
  }
}
