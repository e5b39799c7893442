// Written by priopath. The next run replaces this file.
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
  @DisplayName("Starts with Customer phones (t2d599fa)")
  void t2d599fa_startsWithCustomerPhones() {
    // "Customer phones"
    run.start("phone").takes("phone_enter").waitsAt("enter");
    // "Enter reading"
    run.complete("enter").takes("enter_stored").reaches("stored").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Starts with New year (tf838e51)")
  void tf838e51_startsWithNewYear() {
    // "New year"
    run.start("yearly").takes("yearly_enter").waitsAt("enter");
    // "Enter reading"
    run.complete("enter").takes("enter_stored").reaches("stored").ends();
  }
}
