package io.hakes.index.learn;

import io.hakes.index.params.Centroids;
import io.hakes.index.params.Codebook;
import io.hakes.index.params.Correction;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.Reduction;
import io.hakes.index.params.SearchParameters;
import java.util.List;

/**
 * What is learned, or a gradient of the same shape. Mutable.
 *
 * @param matrix A', with a row for each dimension
 * @param bias b'
 * @param codebook the entries of the search codebook
 * @param correction the weights of a code's error and overlap
 */
record Weights(float[] matrix, float[] bias, float[] codebook, float[] correction) {
    /** Learning starts from the insert parameters. */
    static Weights of(InsertParameters insert) {
        return new Weights(
                insert.reduction().matrix(),
                insert.reduction().bias(),
                insert.codebook().entries().clone(),
                new float[2]);
    }

    /** Search parameters with these weights, and the given centroids. */
    SearchParameters toParameters(InsertParameters insert, Centroids centroids) {
        return SearchParameters.learned(
                insert,
                reduction(insert),
                centroids,
                new Codebook(codebook),
                new Correction(correction[0], correction[1]));
    }

    Reduction reduction(InsertParameters insert) {
        return Reduction.rounded(insert.reduction().centring(), matrix, bias);
    }

    Weights copy() {
        return new Weights(matrix.clone(), bias.clone(), codebook.clone(), correction.clone());
    }

    List<float[]> arrays() {
        return List.of(matrix, bias, codebook, correction);
    }
}
