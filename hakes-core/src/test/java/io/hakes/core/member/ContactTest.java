package io.hakes.core.member;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ContactTest {
    private static final long SECOND = 1_000_000_000L;

    @Test
    void afterABreakANodeWaitsBeforeItJudgesOthers() {
        Contact contact = new Contact(0);
        contact.made(SECOND);
        assertThat(contact.isSteady()).isTrue();
        for (int second = 10; second < 15; second++) {
            contact.made(second * SECOND);
            assertThat(contact.isSteady()).isFalse();
        }
        contact.made(15 * SECOND);
        assertThat(contact.isSteady()).isTrue();
    }
}
