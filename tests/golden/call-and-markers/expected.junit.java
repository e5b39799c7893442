// Written by priopath. The next run replaces this file.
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
    // "Month ends"
    run.start("start").with("staff", list("example")).takes("start_each").waitsAt("each");
    // "Check timesheet"
    run.complete("each").takes("each_pay").waitsAt("pay");
    // "Pay salaries"
    run.complete("pay").takes("pay_paid").reaches("paid").ends();
  }
}
