package org.sallyport.phone;

import java.time.Duration;
import java.time.Instant;
import org.sallyport.phone.io.EventLoop;

/** Waits for the dedicated bearer, as a handset with preconditions does. On the loop only. */
final class BearerWait {
  private static final Duration LOOK_EVERY = Duration.ofMillis(20);

  private final UserAgent agent;
  private final EventLoop.Timer timer;

  BearerWait(UserAgent agent) {
    this.agent = agent;
    timer = agent.loop.timer();
  }

  void start(Runnable isUp, Runnable giveUp) {
    look(agent.loop.now().plus(agent.config.bearerPatience), isUp, giveUp);
  }

  void stop() {
    timer.cancel();
  }

  private void look(Instant limit, Runnable isUp, Runnable giveUp) {
    if (agent.config.hasBearer.getAsBoolean()) {
      isUp.run();
    } else if (agent.loop.now().isBefore(limit)) {
      timer.set(LOOK_EVERY, () -> look(limit, isUp, giveUp));
    } else {
      giveUp.run();
    }
  }
}
