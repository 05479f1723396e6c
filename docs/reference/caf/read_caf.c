/* Reads a CAF version 1 file as smtui writes it.
 *
 *     cc -o read_caf read_caf.c && ./read_caf record.caf
 *
 * prints NSAMP, SMPRATE and DATATYPE on one line, then the samples.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct caf {
    long nsamp;
    double dt;        /* s */
    char datatype[9];
    float *samples;   /* cm/s2, cm/s or cm; the caller frees them */
};

/* The start of the next line. What does not fit is passed over. */
static int next_line(FILE *file, char *line, int size)
{
    int c = 0;
    if (!fgets(line, size, file)) return 0;
    if (!strchr(line, '\n'))
        while (c != '\n' && c != EOF) c = fgetc(file);
    line[strcspn(line, "\r\n")] = '\0';
    return 1;
}

/* Returns NULL, or what is wrong with the file. */
const char *read_caf(FILE *file, struct caf *caf)
{
    char line[256];
    long i;

    memset(caf, 0, sizeof *caf);
    if (!next_line(file, line, sizeof line) || strcmp(line, "CAF 1")) return "not CAF version 1";
    do {
        if (!next_line(file, line, sizeof line)) return "no DATA line";
        sscanf(line, "NSAMP = %ld", &caf->nsamp);
        sscanf(line, "SMPRATE = %lf", &caf->dt);
        sscanf(line, "DATATYPE = %8s", caf->datatype);
    } while (strcmp(line, "DATA"));
    if (caf->nsamp < 1 || caf->nsamp > 50000000 || !(caf->dt > 0) || !caf->datatype[0])
        return "NSAMP, SMPRATE or DATATYPE is missing or impossible";

    caf->samples = malloc((size_t)caf->nsamp * sizeof *caf->samples);
    if (!caf->samples) return "out of memory";
    for (i = 0; i < caf->nsamp; i++)
        if (fscanf(file, "%f", &caf->samples[i]) != 1) return "fewer samples than NSAMP";
    if (fscanf(file, "%8s", line) != 1 || strcmp(line, "END")) return "no END after NSAMP samples";
    return NULL;
}

int main(int argc, char **argv)
{
    struct caf caf;
    const char *fault;
    FILE *file;
    long i;

    if (argc != 2) {
        fputs("usage: read_caf FILE\n", stderr);
        return 2;
    }
    if (!(file = fopen(argv[1], "r"))) {
        perror(argv[1]);
        return 1;
    }
    fault = read_caf(file, &caf);
    fclose(file);
    if (fault) {
        fprintf(stderr, "%s: %s\n", argv[1], fault);
    } else {
        printf("%ld %.17g %s\n", caf.nsamp, caf.dt, caf.datatype);
        for (i = 0; i < caf.nsamp; i++) printf("%16.8E\n", caf.samples[i]);
    }
    free(caf.samples);
    return fault != NULL;
}
