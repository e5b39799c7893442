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
  @Tag("high")
  @DisplayName("Check dose (t95e65f3)")
  void t95e65f3_checkDose() {
    run.start(PRESCRIPTION_IN).waitsAt(CHECK_DOSE);
    run.complete(CHECK_DOSE).reaches(TELL_PATIENT).waitsAt(PATIENT_COMES);
    run.trigger(PATIENT_COMES).reaches(HANDED_OVER).ends();
  }

  // The ids of the elements, by their names.
  private static final String PRESCRIPTION_IN = "start";
  private static final String CHECK_DOSE = "check";
  private static final String TELL_PATIENT = "tell";
  private static final String PATIENT_COMES = "pick";
  private static final String HANDED_OVER = "done";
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
    run.checkWiring();
  }
}
