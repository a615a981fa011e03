package org.sallyport.management.phones;

import java.net.InetAddress;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.settings.AccessMechanism;

/** A registered phone. It points at the tables' own objects, so that 100,000 are cheap to make. */
sealed interface LivePhone {
  UeContext ueContext();

  AccessMechanism mechanism();

  InetAddress address();

  /** One with a current SA set. */
  record OnSas(UeContext ueContext, SaSet set) implements LivePhone {
    @Override
    public AccessMechanism mechanism() {
      return AccessMechanism.IPSEC;
    }

    @Override
    public InetAddress address() {
      return set.ueAddress();
    }
  }

  /** One without SAs. */
  record OnBinding(NonIpsecBinding binding) implements LivePhone {
    @Override
    public UeContext ueContext() {
      return binding.ueContext();
    }

    @Override
    public AccessMechanism mechanism() {
      return binding.mechanism();
    }

    @Override
    public InetAddress address() {
      return binding.origin().remote().getAddress();
    }
  }
}
