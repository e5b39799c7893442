package priopath.driver;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A run that begins and finishes with a JUnit test, whose name begins with the test's id. */
public final class JUnitRun extends Run implements BeforeEachCallback, AfterTestExecutionCallback {
  public JUnitRun(String model, String process, Hooks hooks) {
    super(model, process, hooks);
  }

  /** A call starts its real callee, which is deployed from its own file. */
  public JUnitRun calls(String call, String model, String process) {
    callees.add(new Callees.Callee(call, model, process));
    return this;
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    begin(idOf(context.getRequiredTestMethod()));
  }

  @Override
  public void afterTestExecution(ExtensionContext context) {
    if (context.getExecutionException().isEmpty()) {
      finish();
      checkBeans(context.getRequiredTestClass());
    }
  }

  /** Only OrderTest is judged. The other classes that share OrderHooks have fewer tests. */
  private void checkBeans(Class<?> tests) {
    if (tests.getName().replaceFirst("Test$", "Hooks").equals(hooks.getClass().getName())) {
      List<String> ids =
          Arrays.stream(tests.getDeclaredMethods())
              .filter(method -> method.isAnnotationPresent(Test.class))
              .map(JUnitRun::idOf)
              .toList();
      UnusedBeans.note(this, ids);
      UnusedBeans.check();
    }
  }

  private static String idOf(Method test) {
    return test.getName().split("_")[0];
  }
}
