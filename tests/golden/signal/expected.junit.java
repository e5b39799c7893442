// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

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
  @DisplayName("From Stage release to Approve release (t164486a)")
  void t164486a_fromStageReleaseToApproveRelease() {
    run.start(RELEASE_BUILT).waitsAt(APPROVE_RELEASE, STAGE_RELEASE);
    run.complete(STAGE_RELEASE).waitsAt(APPROVE_RELEASE, GO_HEARD);
    run.complete(APPROVE_RELEASE).reaches(GO_GIVEN, "live").ends();
  }

  // The ids of the elements, by their names.
  private static final String RELEASE_BUILT = "start";
  private static final String APPROVE_RELEASE = "approve";
  private static final String STAGE_RELEASE = "stage";
  private static final String GO_HEARD = "hear";
  private static final String GO_GIVEN = "go";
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
    run.pin(GO_GIVEN).has("signal", "go");
    run.pin(GO_HEARD).has("signal", "go");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String GO_GIVEN = "go";
  private static final String GO_HEARD = "hear";
}
