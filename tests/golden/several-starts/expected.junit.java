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
  @DisplayName("Starts with Customer phones (t2d599fa)")
  void t2d599fa_startsWithCustomerPhones() {
    run.start(CUSTOMER_PHONES).waitsAt(ENTER_READING);
    run.complete(ENTER_READING).reaches("stored").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Starts with New year (tf838e51)")
  void tf838e51_startsWithNewYear() {
    run.start(NEW_YEAR).waitsAt(ENTER_READING);
    run.complete(ENTER_READING).reaches("stored").ends();
  }

  // The ids of the elements, by their names.
  private static final String CUSTOMER_PHONES = "phone";
  private static final String ENTER_READING = "enter";
  private static final String NEW_YEAR = "yearly";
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
    run.pin(CUSTOMER_PHONES).has("message", "reading");
    run.pin(NEW_YEAR).has("timeCycle", "R/P1Y");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String CUSTOMER_PHONES = "phone";
  private static final String NEW_YEAR = "yearly";
}
