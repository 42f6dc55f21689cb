package io.hakes.client.ai;

import static io.hakes.client.Filter.where;
import static io.hakes.client.harness.Shared.CLIENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.hakes.client.HakesCollection;
import io.hakes.client.Metric;
import io.hakes.client.Scroll;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.vectorstore.VectorStoreChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;

/**
 * Runs Spring AI's chat memory advisor with its OpenAI model. The advisor stores each reply with all its metadata,
 * which is nested. A {@link Relay} with scripted answers stands in for the chat server.
 */
class ChatMemoryTest {
    private static final String CITATION = """
            , "annotations": [{"type": "url_citation", "url_citation":
                {"url": "https://docs.example/knives", "title": "Knives", "start_index": 0, "end_index": 3}}]""";

    @AutoClose
    private final Relay chatServer = new Relay();

    private final HakesCollection memory = Shared.newCollection(3, Metric.COSINE);
    private final ChatClient chat = ChatClient.builder(OpenAiChatModel.builder()
                    .options(OpenAiChatOptions.builder()
                            .baseUrl(chatServer.url() + "/v1")
                            .apiKey("unused")
                            .model("stand-in")
                            .maxRetries(0)
                            .build())
                    .build())
            .defaultAdvisors(VectorStoreChatMemoryAdvisor.builder(HakesVectorStore.builder(CLIENT, new LetterModel())
                            .collectionName(memory.name())
                            .build())
                    .build())
            .build();

    /** The end of a reply's message, and the annotations that Spring AI makes of it. */
    static Stream<Arguments> replies() {
        // The OpenAI library's objects have a method isValid, which is written as one more key.
        Map<String, Object> citation = Map.of(
                "url",
                "https://docs.example/knives",
                "title",
                "Knives",
                "start_index",
                0L,
                "end_index",
                3L,
                "valid",
                true);
        return Stream.of(
                arguments("", List.of(Map.of())),
                arguments(CITATION, List.of(Map.of("type", "url_citation", "url_citation", citation, "valid", true))));
    }

    @ParameterizedTest
    @MethodSource("replies")
    void aConversationIsRememberedAndKeptApartFromOthers(String annotations, List<?> stored) {
        chatServer.next(
                reply("Use a whetstone", annotations), reply("Monthly", annotations), reply("Hello", annotations));

        assertThat(ask("first", "My blade is dull")).isEqualTo("Use a whetstone");
        assertThat(ask("first", "How often?")).isEqualTo("Monthly");
        assertThat(lastPrompt()).contains("My blade is dull", "Use a whetstone");
        ask("second", "Good morning");
        assertThat(lastPrompt()).contains("Good morning").doesNotContain("blade", "whetstone");

        assertThat(memory.scroll(Scroll.matching(where("messageType").eq("ASSISTANT"))))
                .hasSize(3)
                .allSatisfy(
                        reply -> assertThat(reply.metadata().get("annotations")).isEqualTo(stored));
    }

    private String ask(String conversation, String question) {
        return chat.prompt()
                .user(question)
                .advisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, conversation))
                .call()
                .content();
    }

    private String lastPrompt() {
        return chatServer.requests().getLast().json().get("messages").toString();
    }

    private static Relay.Step reply(String text, String annotations) {
        String completion = """
                {"id": "chatcmpl-1", "object": "chat.completion", "created": 1700000000, "model": "stand-in",
                 "choices": [{"index": 0, "finish_reason": "stop", "logprobs": null,
                              "message": {"role": "assistant", "content": "%s", "refusal": null%s}}],
                 "usage": {"prompt_tokens": 1, "completion_tokens": 1, "total_tokens": 2}}""";
        return (exchange, body) -> {
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            Relay.answer(200, completion.formatted(text, annotations)).take(exchange, body);
        };
    }
}
