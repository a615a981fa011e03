package org.sallyport.ear.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** The load generator's counts, held against the server's and against a scripted P-CSCF. */
@LabTest
class CrowdIT {
  private final Lab lab = Lab.get();

  @Test
  void itsPhonesRegisterTalkAndLeaveAndStrangersAreCountedAsRefused() throws Exception {
    Population population = new Population(5_000_000, 7, Addresses.parse("10.46.200.1"));
    lab.load(population.subscriberFile(false).lines().limit(1 + 4).toArray(String[]::new));
    InetSocketAddress pcscf = new InetSocketAddress(Lab.SERVER_V4, 5060);

    try (Crowd crowd = Crowd.open(population, pcscf, LoadAccess.UDP)) {
      Report report = crowd.all().run(Activity.REGISTER, 20, 7);
      assertThat(report.completed()).isEqualTo(4);
      assertThat(report.refused(403)).isEqualTo(3);
      assertThat(saSets()).isEqualTo(4);

      for (Activity activity :
          List.of(
              Activity.MESSAGE,
              Activity.CALL,
              Activity.CALL_WITH_PRECONDITIONS,
              Activity.REFRESH,
              Activity.DEREGISTER)) {
        Report done = crowd.all().run(activity, 20, 4);
        assertThat(done.completed()).as("%s: %s", activity, done).isEqualTo(4);
      }
      assertThat(crowd.all().registered()).isZero();
      Lab.eventually(() -> assertThat(saSets()).isZero());
    }
  }

  @Test
  void aRetransmissionAndARetryAfterAreCounted() throws Exception {
    Population population = new Population(5_000_100, 1, Addresses.parse("10.46.201.1"));

    try (DatagramSocket pcscf = new DatagramSocket(0, lab.newAddress());
        Crowd crowd =
            Crowd.open(
                population, (InetSocketAddress) pcscf.getLocalSocketAddress(), LoadAccess.UDP)) {
      pcscf.setSoTimeout((int) Lab.PATIENCE.toMillis());
      CompletableFuture<Report> running = crowd.all().offer(Activity.REGISTER, 1, 1);
      DatagramPacket packet = new DatagramPacket(new byte[4000], 4000);
      pcscf.receive(packet);
      pcscf.receive(packet);
      SipMessage register = SipMessage.parse(Arrays.copyOf(packet.getData(), packet.getLength()));
      packet.setData(register.response(503).plus("Retry-After", "17").bytes());
      pcscf.send(packet);

      Report report = running.join();
      assertThat(packet.getAddress()).isEqualTo(population.address(0));
      assertThat(report.completed()).isZero();
      assertThat(report.retransmissions()).isPositive();
      assertThat(report.refusals().get(503).retryAfter()).isEqualTo(Map.of(17L, 1L));
    }
  }

  private long saSets() {
    return lab.api().sas().sets().stream()
        .filter(set -> set.ue().address().startsWith("10.46.200."))
        .count();
  }
}
