package io.hakes.core.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.error.HakesException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebPageGuardTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # insecure | Host      | Origin               | Sec-Fetch-Site | X-Forwarded-Host | the refusal names
            false | 127.0.0.1:8080 | https://db.example   | same-origin    |                  |
            false | 127.0.0.1:8080 | https://a.db.example | same-site      |                  | Origin
            false | 127.0.0.1:8080 | https://a.example    | cross-site     |                  | Origin
            false | 127.0.0.1:8080 | http://db.example    |                | db.example       | Origin
            false | db.example     | https://db.example   | same-origin    | localhost        | --insecure
            true  | db.example     | http://db.example    |                |                  |
            true  | 127.0.0.1:8080 | http://db.example    |                | db.example       |
            true  | 127.0.0.1:8080 | http://a.example     |                | db.example       | Origin
            """)
    void behindAProxyOnlyTheServersOwnPagesPass(
            boolean insecure, String host, String origin, String site, String forwarded, String cause) {
        Map<String, String> headers = new HashMap<>(Map.of("Host", host, "Origin", origin));
        headers.put("Sec-Fetch-Site", site);
        headers.put("X-Forwarded-Host", forwarded);

        HakesException refusal = new WebPageGuard(insecure).refusal(headers::get);

        if (cause == null) {
            assertThat(refusal).isNull();
        } else {
            assertThat(refusal).hasMessageContaining(cause);
        }
    }
}
