package org.sallyport.sipapp.pcscf.access;

import java.net.InetAddress;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.sipapp.chain.ChainRequest;

/** A request that the transport policy has let in from a phone. */
public abstract class UeRequest extends ChainRequest {
  private final UeChannel channel;

  protected UeRequest(SipServletRequest request, UeChannel channel) {
    super(request);
    this.channel = channel;
    if (channel instanceof SaChannel protectedChannel) {
      attributeTo(protectedChannel.entry().impi());
    } else {
      channel.ueContext().map(UeContext::impi).ifPresent(this::attributeTo);
    }
  }

  public final UeChannel channel() {
    return channel;
  }

  /** The SA set that it came on. */
  public final Optional<SaSetEntry> saSet() {
    return channel instanceof SaChannel protectedChannel
        ? Optional.of(protectedChannel.entry())
        : Optional.empty();
  }

  public final InetAddress source() {
    return context().arrival().remote().getAddress();
  }

  /** Never an identity that the sender merely claims. */
  @Override
  protected final String sender() {
    return Addresses.text(source());
  }
}
