package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.policy.testing.LabFunction;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/** A policy function on {@link OpenCore#PEER}, with the packet core behind it or without. */
interface PacketCore extends AutoCloseable {
  InetSocketAddress PCRF = new InetSocketAddress(OpenCore.PEER, 3869);
  InetSocketAddress PCF = new InetSocketAddress(OpenCore.PEER, 7777);

  /** For {@link LabTest}. Both are named, so each class also shows that one is enough. */
  String SETTINGS =
      "core-address=10.44.0.1 core-peers=10.44.0.2 e-cscf=sip:10.44.0.2:7060"
          + " pcrf=aaa://10.44.0.2:3869 pcf=http://10.44.0.2:7777";

  PolicyInterface via();

  /** The phone connects to the ims APN, and its subscriber has PCC rules for these media. */
  void attach(User user, Set<Type> rules);

  void detach(User user);

  /** The media that have a dedicated bearer now. */
  Set<Type> bearers(User user);

  @Override
  void close();

  static void awaitConnected(PolicyInterface via, boolean wanted) {
    Lab.eventually(
        () ->
            assertThat(
                    Lab.get().api().status().calls().policyFunctions().get(via.token()).connected())
                .isEqualTo(wanted));
  }

  /** Our imitation. */
  record Imitation(PolicyInterface via, LabFunction function) implements PacketCore {
    Imitation(PolicyInterface via) {
      this(via, new LabFunction(via, via == PolicyInterface.RX ? PCRF : PCF));
    }

    @Override
    public void attach(User user, Set<Type> rules) {
      function.policy.attach(user.phone().address(), rules);
    }

    @Override
    public void detach(User user) {
      function.policy.detach(user.phone().address()).forEach(function::abort);
    }

    @Override
    public Set<Type> bearers(User user) {
      return function.calls(user.phone().address()).stream()
          .flatMap(session -> Stream.of(Type.values()).filter(session::has))
          .collect(Collectors.toSet());
    }

    @Override
    public void close() {
      function.close();
    }
  }
}
