import io.camunda.process.test.impl.testCases.TestCasesReader;
import io.camunda.zeebe.model.bpmn.Bpmn;
import io.camunda.zeebe.model.bpmn.traversal.ModelWalker;
import io.camunda.zeebe.model.bpmn.validation.ValidationVisitor;
import io.camunda.zeebe.model.bpmn.validation.zeebe.ZeebeDesignTimeValidators;
import java.io.FileInputStream;
import java.io.InputStream;

/** Prints for each file what Camunda finds: a model's errors, or the cases' instructions. */
class JudgeCpt {
  public static void main(String[] files) throws Exception {
    for (String file : files) {
      try (var text = new FileInputStream(file)) {
        System.out.println(file.endsWith(".json") ? instructions(text) : errors(text));
      }
    }
  }

  private static int instructions(InputStream text) throws Exception {
    var cases = new TestCasesReader().read(text).getTestCases();
    return cases.stream().mapToInt(each -> each.getInstructions().size()).sum();
  }

  private static int errors(InputStream text) {
    var visitor = new ValidationVisitor(ZeebeDesignTimeValidators.VALIDATORS);
    new ModelWalker(Bpmn.readModelFromStream(text)).walk(visitor);
    return visitor.getValidationResult().getErrorCount();
  }
}
