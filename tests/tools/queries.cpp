// Checks a model and its queries with libutap, whose own `syntaxcheck` passes over queries.

#include <iostream>
#include <utap/property.hpp>
#include <utap/utap.hpp>

int main(int, char** arguments) {
    UTAP::Document document;
    parse_XML_file(arguments[1], document, true);
    UTAP::TigaPropertyBuilder queries{document};
    for (const auto& query : document.get_queries()) parse_property(query.formula.c_str(), queries);
    for (const auto& error : document.get_errors()) std::cout << error << "\n";
    for (const auto& warning : document.get_warnings()) std::cout << warning << "\n";
    std::cout << queries.getProperties().size() << " queries\n";
}
