package io.hakes.core.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.Seeds;
import io.hakes.index.fault.Fuzz;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisUrlTest {

    @Test
    void anyTextGivesAUrlOrAnErrorThatKeepsThePasswordSecret() {
        List<byte[]> samples = Stream.of(
                        "redis://user:hunter2@host:6379/2",
                        "rediss-cluster://:hunter2%40@a:1,[::1]:2?ca=/a&cert=/b&key=/c",
                        "redis-sentinel://a,b:26380/1?sentinelPassword=hunter2#master")
                .map(url -> url.getBytes(UTF_8))
                .toList();
        new Fuzz(5000, samples)
                .run(
                        bytes -> RedisUrl.parse(new String(bytes, UTF_8)),
                        error -> ErrorCode.INVALID_REQUEST.matches(error)
                                && !error.getMessage().contains("hunter"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            redis://localhost                  |     |            | localhost:6379
            redis://my_redis:7000/             |     |            | my_redis:7000
            redis://[::1]:7000/3               |     |            | [::1]:7000
            redis://secret@h                   |     | secret     | h:6379
            redis://:@h                        |     |            | h:6379
            redis://:a+b/c=@h                  |     | a+b/c=     | h:6379
            redis://app:a:b@c#d?e f@h          | app | a:b@c#d?e f| h:6379
            redis://a%3Ab:100%25@h             | a:b | 100%       | h:6379
            rediss-cluster://:pw@a,b:7001      |     | pw         | a:6379,b:7001
            redis-sentinel://:pw@a,b:1/2#main  |     | pw         | a:26379,b:1
            """)
    void theLoginAndTheServersAreRead(String text, String user, String password, String servers) {
        RedisUrl url = RedisUrl.parse(text);
        assertThat(url.user()).isEqualTo(user);
        assertThat(url.password()).isEqualTo(password);
        assertThat(url).hasToString(servers);
    }

    @Test
    void anyPasswordSurvivesEscapedOrNot() {
        Random random = Seeds.random(1);
        for (int i = 0; i < 2000; i++) {
            String password = new String(random.ints(12, ' ', 0x100).toArray(), 0, 12);
            String escaped = URLEncoder.encode(password, StandardCharsets.UTF_8).replace("+", "%20");
            RedisUrl url = RedisUrl.parse(
                    "redis-sentinel://:" + password.replace("%", "%25") + "@h/2?sentinelPassword=" + escaped + "#m");
            assertThat(url.password()).isEqualTo(password);
            assertThat(url.options()).isEqualTo(Map.of(RedisUrl.Option.SENTINEL_PASSWORD, password));
            assertThat(url.database()).isEqualTo(2);
            assertThat(url.master()).isEqualTo("m");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http://:hunter2@h                                | expected redis
            :hunter2@h:6379                                  | expected redis
            redis://:hunter2@                                | expected redis
            redis://:hunter2                                 | host[:port]
            redis://app:hunter2                              | host[:port]
            redis://:hunter2@h:99999                         | 65535
            redis://:hunter2%zz@h                            | %25
            redis://app:@h                                   | needs a password
            redis://:hunter2@a,b                             | several hosts
            redis://h?password=hunter2                       | its options are
            redis://h?ca=ca.pem                              | begin with rediss
            rediss://h?cert=cert.pem                         | go together
            redis://:hunter2@h#main                          | redis-sentinel://
            redis://h?sentinelPassword=hunter2               | redis-sentinel://
            redis-sentinel://:hunter2@h                      | master
            redis-sentinel://h?sentinelPassword=a@hunter2#m  | %40
            redis-cluster://:hunter2@h/1                     | database 0
            """)
    void aMalformedUrlIsExplainedWithoutItsPassword(String text, String advice) {
        assertThatThrownBy(() -> RedisUrl.parse(text))
                .hasMessageContaining(advice)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }
}
