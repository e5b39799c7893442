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
  @DisplayName("From Create account to Greet colleague (t390f541)")
  void t390f541_fromCreateAccountToGreetColleague() {
    run.start(CONTRACT_SIGNED).does(CREATE_ACCOUNT).waitsAt(FIND_DESK, PRINT_BADGE);
    run.complete(FIND_DESK).waitsAt(PRINT_BADGE);
    run.complete(PRINT_BADGE).waitsAt(GREET_COLLEAGUE);
    run.complete(GREET_COLLEAGUE).reaches(READY_TO_WORK).ends();
  }

  // The ids of the elements, by their names.
  private static final String CONTRACT_SIGNED = "start";
  private static final String CREATE_ACCOUNT = "account";
  private static final String FIND_DESK = "desk";
  private static final String PRINT_BADGE = "badge";
  private static final String GREET_COLLEAGUE = "greet";
  private static final String READY_TO_WORK = "ready";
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
