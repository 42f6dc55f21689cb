package io.hakes.server.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.hakes.server.harness.Api;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, used as a person would: things are found by the words on them, and every step waits. */
record Browser(ChromeDriver driver) implements AutoCloseable {

    /** Uses the browser and driver on the path, so that Selenium downloads nothing. */
    static Browser open() {
        Optional<File> browser = onPath("chromium", "chromium-browser", "google-chrome");
        Optional<File> driver = onPath("chromedriver");
        if (browser.isEmpty() || driver.isEmpty()) {
            String notice = "THE CONSOLE'S TESTS DID NOT RUN: they need chromium and chromedriver on the path";
            assertThat(System.getenv("HAKES_REQUIRE_BROWSER"))
                    .withFailMessage(notice)
                    .isNull();
            System.err.println(notice);
            abort(notice);
        }
        ChromeOptions options = new ChromeOptions()
                .setBinary(browser.orElseThrow())
                .addArguments("--headless", "--window-size=1280,1400", "--disable-gpu", "--disable-dev-shm-usage")
                .addArguments("--no-first-run", "--disable-quic", "--disable-sync")
                .addArguments("--disable-background-networking", "--disable-component-update");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox"); // Chromium refuses to start as root with its sandbox.
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
        return new Browser(new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(driver.orElseThrow())
                        .build(),
                options));
    }

    /** Loads the page anew, even if only the address's fragment differs. */
    void visit(URI address) {
        leave();
        driver.get(address.toString());
    }

    void leave() {
        driver.get("about:blank");
    }

    void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    void downloadTo(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** Clicks a button, a link or a label, once it is enabled; within the dialog, if one is open. */
    void click(String words) {
        clickAt(control(words));
    }

    /** The same, in the row of a table that has this heading. */
    void clickInRow(String heading, String words) {
        clickAt("//tr[normalize-space(th)='" + heading + "']" + control(words));
    }

    void clickAt(String path) {
        eventually(() -> find(path).click());
    }

    void type(String label, String text) {
        eventually(() -> {
            WebElement field = field(label);
            field.clear();
            field.sendKeys(text);
        });
    }

    void choose(String label, String value) {
        clickAt("//label[span[1]='" + label + "']/select/option[@value='" + value + "']");
    }

    WebElement field(String label) {
        return find("//label[span[1]='" + label + "']/*[self::input or self::textarea]");
    }

    void press(CharSequence key) {
        driver.switchTo().activeElement().sendKeys(key);
    }

    void sees(String... texts) {
        eventually(() -> assertThat(text()).contains(texts));
    }

    void seesNo(String... texts) {
        eventually(() -> assertThat(text()).doesNotContain(texts));
    }

    /** Waits until the elements that match have these texts, in this order. */
    void lists(String selector, String... texts) {
        eventually(() -> assertThat(texts(selector)).containsExactly(texts));
    }

    String text() {
        return driver.findElement(By.tagName("body")).getText();
    }

    @SuppressWarnings("unchecked")
    List<String> texts(String selector) {
        return (List<String>) script(
                "return [...document.querySelectorAll(arguments[0])].map(each => each.innerText ?? each.textContent)",
                selector);
    }

    /** Tells whether the whole of an element is within the window. */
    boolean isInView(String selector) {
        return (Boolean) script("""
                const box = document.querySelector(arguments[0])?.getBoundingClientRect();
                return box?.width > 0 && box.top >= 0 && box.left >= 0
                    && box.bottom <= innerHeight && box.right <= innerWidth;
                """, selector);
    }

    Object script(String source, Object... arguments) {
        return driver.executeScript(source, arguments);
    }

    /** Returns the warnings and errors of the browser's console since the last call. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    void eventually(ThrowingRunnable step) {
        Api.eventually()
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(100))
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(step);
    }

    @Override
    public void close() {
        driver.quit();
    }

    private static String control(String words) {
        return "//*[self::a or self::button or self::label][not(@disabled)][normalize-space()='" + words + "']";
    }

    private WebElement find(String path) {
        boolean modal = !driver.findElements(By.tagName("dialog")).isEmpty();
        return driver.findElement(By.xpath(modal ? "//dialog" + path : path));
    }

    private static Optional<File> onPath(String... names) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst();
    }
}
