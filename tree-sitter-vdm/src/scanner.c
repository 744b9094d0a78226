// The tokens that depend on what follows them.

#include "tree_sitter/parser.h"

// In the order of `externals` in grammar.js.
enum Token { MEMBERSHIP_IN, MK_PREFIX, IS_PREFIX, OBJ_PREFIX };

static bool is_blank(int32_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xa0 || c == 0x1680 ||
           (c >= 0x2000 && c <= 0x200b) || c == 0x2028 || c == 0x2029 || c == 0x202f ||
           c == 0x205f || c == 0x3000 || c == 0xfeff;
}

static bool is_name_part(int32_t c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           c == '_' || c == '\'' || c == '$' || (c >= 0xaa && !is_blank(c));
}

static bool accept(TSLexer *lexer, const char *text) {
    for (; *text; text++) {
        if (lexer->lookahead != *text) return false;
        lexer->advance(lexer, false);
    }
    return true;
}

// Passes blanks and comments. False if it stopped inside some other token.
static bool pass_gap(TSLexer *lexer) {
    for (;;) {
        if (is_blank(lexer->lookahead)) {
            lexer->advance(lexer, false);
        } else if (accept(lexer, "-")) {
            if (!accept(lexer, "-")) return false;
            while (!lexer->eof(lexer) && lexer->lookahead != '\n') lexer->advance(lexer, false);
        } else if (accept(lexer, "/")) {
            if (!accept(lexer, "*")) return false;
            for (bool closed = false; !closed;) {
                if (lexer->eof(lexer)) return false;
                bool star = lexer->lookahead == '*';
                lexer->advance(lexer, false);
                closed = star && accept(lexer, "/");
            }
        } else {
            return true;
        }
    }
}

// Ends the token after `in` if the next word is `set` or `seq`.
static bool scan_membership(TSLexer *lexer) {
    lexer->mark_end(lexer);
    lexer->result_symbol = MEMBERSHIP_IN;
    return !is_name_part(lexer->lookahead) && pass_gap(lexer) && accept(lexer, "se") &&
           (accept(lexer, "t") || accept(lexer, "q")) && !is_name_part(lexer->lookahead);
}

// Ends the token after a prefix such as `mk_` if a name and an opening bracket follow.
static bool scan_prefix(TSLexer *lexer, enum Token prefix) {
    lexer->mark_end(lexer);
    lexer->result_symbol = prefix;
    if (!is_name_part(lexer->lookahead)) return false;
    while (is_name_part(lexer->lookahead) || lexer->lookahead == '`') lexer->advance(lexer, false);
    accept(lexer, "!");
    return pass_gap(lexer) && lexer->lookahead == '(';
}

bool tree_sitter_vdm_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
    (void)payload;
    while (is_blank(lexer->lookahead)) lexer->advance(lexer, true);

    if (accept(lexer, "i")) {
        if (accept(lexer, "n")) return valid[MEMBERSHIP_IN] && scan_membership(lexer);
        return valid[IS_PREFIX] && accept(lexer, "s_") && scan_prefix(lexer, IS_PREFIX);
    }
    if (lexer->lookahead == 'm') {
        return valid[MK_PREFIX] && accept(lexer, "mk_") && scan_prefix(lexer, MK_PREFIX);
    }
    return valid[OBJ_PREFIX] && accept(lexer, "obj_") && scan_prefix(lexer, OBJ_PREFIX);
}

// The scanner keeps no state.

void *tree_sitter_vdm_external_scanner_create(void) { return NULL; }

void tree_sitter_vdm_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_vdm_external_scanner_serialize(void *payload, char *buffer) {
    (void)payload;
    (void)buffer;
    return 0;
}

void tree_sitter_vdm_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    (void)payload;
    (void)buffer;
    (void)length;
}
