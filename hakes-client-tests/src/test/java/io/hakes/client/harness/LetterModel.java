package io.hakes.client.harness;

import java.util.stream.IntStream;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;

/**
 * Embeds a text as its counts of x, of y less Y, and of everything else, so that a test can work scores out by hand.
 * The application in examples/ is tested with a real model.
 */
public final class LetterModel implements EmbeddingModel {

    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
        return new EmbeddingResponse(IntStream.range(
                        0, request.getInstructions().size())
                .mapToObj(i -> new Embedding(count(request.getInstructions().get(i)), i))
                .toList());
    }

    @Override
    public float[] embed(Document document) {
        return count(document.getText());
    }

    private static float[] count(String text) {
        float[] vector = new float[3];
        text.chars()
                .forEach(letter ->
                        vector[letter == 'x' ? 0 : "yY".indexOf(letter) >= 0 ? 1 : 2] += letter == 'Y' ? -1 : 1);
        return vector;
    }
}
