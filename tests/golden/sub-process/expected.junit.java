// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import static priopath.driver.Values.flow;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class PTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("low")
  @DisplayName("Passport valid? yes, ends with Granted (t7aab397)")
  void t7aab397_passportValidYesEndsWithGranted() {
    // Steered, as priopath finds no condition.
    run.steer(flow(PASSPORT_VALID, "out"));
    // Steered, as priopath finds no condition.
    run.steer(flow(PASSPORT_VALID, PASSPORT_EXPIRED));
    run.start(VISA_ASKED).waitsAt(CHECK_PASSPORT);
    run.complete(CHECK_PASSPORT)
        .takes(flow(PASSPORT_VALID, "out"))
        .reaches("out", "granted")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Passport valid? no, ends with Refused (t7922aaf)")
  void t7922aaf_passportValidNoEndsWithRefused() {
    // Steered, as priopath finds no condition.
    run.steer(flow(PASSPORT_VALID, "out"));
    // Steered, as priopath finds no condition.
    run.steer(flow(PASSPORT_VALID, PASSPORT_EXPIRED));
    run.start(VISA_ASKED).waitsAt(CHECK_PASSPORT);
    run.complete(CHECK_PASSPORT)
        .takes(flow(PASSPORT_VALID, PASSPORT_EXPIRED))
        .reaches(PASSPORT_EXPIRED, "refused")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Timer A month during Check papers, ends with Closed (t8c5084c)")
  void t8c5084c_timerAMonthDuringCheckPapersEndsWithClosed() {
    run.start(VISA_ASKED).waitsAt(CHECK_PASSPORT);
    run.trigger(A_MONTH).reaches("closed").ends();
  }

  // The ids of the elements, by their names.
  private static final String PASSPORT_VALID = "valid";
  private static final String PASSPORT_EXPIRED = "bad";
  private static final String VISA_ASKED = "start";
  private static final String CHECK_PASSPORT = "check";
  private static final String A_MONTH = "late";
}

// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class P_WiringTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("high")
  @Tag("wiring")
  void wiring() {
    run.pin(PASSPORT_EXPIRED).has("error", "PAPERS");
    run.pin(BAD_PAPERS).has("error", "PAPERS");
    run.pin(A_MONTH).has("timeDuration", "P30D");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String PASSPORT_EXPIRED = "bad";
  private static final String BAD_PAPERS = "missing";
  private static final String A_MONTH = "late";
}
