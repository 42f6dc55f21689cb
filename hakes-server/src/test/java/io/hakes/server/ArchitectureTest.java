package io.hakes.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.hakes.server.harness.Page;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;

/** Holds the code to the tables of docs/architecture.md. To change a rule, change the page. */
class ArchitectureTest {
    private static final Page PAGE = Page.named("architecture.md");
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("io.hakes");

    @Test
    void everyModuleIsListed() throws Exception {
        assertThat(PAGE.table("Module"))
                .flatExtracting(row -> Page.code(row.getFirst()))
                .containsExactlyInAnyOrderElementsOf(inPom(".", "/project/modules/module[starts-with(., 'hakes-')]"));
    }

    /** The compiler then sees to it that a module uses no other. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("modules")
    void aModuleDependsOnThoseListed(String module, String listed) throws Exception {
        String ours = "/project/dependencies/dependency[groupId = 'io.hakes' and not(scope = 'test')]/artifactId";
        assertThat(inPom(Page.code(module).getFirst(), ours)).containsExactlyInAnyOrderElementsOf(Page.code(listed));
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.hakes.(**)").should().beFreeOfCycles().check(MAIN);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layers")
    void everyPackageHasALayerAndUsesNoneAboveIt(String within, String layers) {
        String prefix = "io.hakes." + Page.code(within).getFirst() + ".";
        assertThat(MAIN.stream().map(JavaClass::getPackageName).distinct().filter(name -> name.startsWith(prefix)))
                .containsExactlyInAnyOrderElementsOf(
                        Page.code(layers).stream().map(prefix::concat).toList());
        for (int arrow = layers.indexOf('→'); arrow >= 0; arrow = layers.indexOf('→', arrow + 1)) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(prefix, layers.substring(arrow)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(prefix, layers.substring(0, arrow)))
                    .check(MAIN);
        }
    }

    @Test
    void theGatewayUsesNoClassOfAWorker() {
        noClasses()
                .that()
                .resideInAPackage("io.hakes.gateway..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.hakes.core.worker..")
                .check(MAIN);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("libraries")
    void aLibraryIsUsedOnlyWhereListed(String purpose, String libraries, String users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages("io.hakes.", users))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages("", libraries))
                .check(MAIN);
    }

    static Stream<Arguments> modules() {
        return rows("Module");
    }

    static Stream<Arguments> layers() {
        return rows("Within");
    }

    static Stream<Arguments> libraries() {
        return rows("For");
    }

    private static Stream<Arguments> rows(String heading) {
        return PAGE.table(heading).stream().map(row -> Arguments.of(row.toArray()));
    }

    private static String[] packages(String prefix, String cell) {
        return Page.code(cell).stream().map(name -> prefix + name + "..").toArray(String[]::new);
    }

    private static List<String> inPom(String module, String path) throws Exception {
        // The default parser ignores namespaces, so the path needs no prefixes.
        Document pom = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(Page.CHECKOUT.resolve(module).resolve("pom.xml").toFile());
        NodeList found = (NodeList) XPathFactory.newInstance().newXPath().evaluate(path, pom, XPathConstants.NODESET);
        return IntStream.range(0, found.getLength())
                .mapToObj(i -> found.item(i).getTextContent())
                .toList();
    }
}
