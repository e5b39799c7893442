// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import static priopath.driver.Values.list;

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
  @DisplayName("From Check timesheet to Pay salaries (t709a451)")
  void t709a451_fromCheckTimesheetToPaySalaries() {
    run.start(MONTH_ENDS).with("staff", list("example-staff")).waitsAt(CHECK_TIMESHEET);
    run.complete(CHECK_TIMESHEET).waitsAt(PAY_SALARIES);
    run.complete(PAY_SALARIES).reaches("paid").ends();
  }

  // The ids of the elements, by their names.
  private static final String MONTH_ENDS = "start";
  private static final String CHECK_TIMESHEET = "each";
  private static final String PAY_SALARIES = "pay";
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
    run.pin(CHECK_TIMESHEET).has("collection", "${staff}").has("isSequential", "true");
    run.pin(PAY_SALARIES).has("calledElement", "payment");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String CHECK_TIMESHEET = "each";
  private static final String PAY_SALARIES = "pay";
}
