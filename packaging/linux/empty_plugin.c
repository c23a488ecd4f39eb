/* A Graphviz plugin that offers nothing. LIBRARY is the name of its gvplugin_library_t. */

struct api {
    int kind;
    void *types;
};

static struct api end_of_list;

struct {
    const char *name;
    struct api *apis;
} LIBRARY = {"empty", &end_of_list};
