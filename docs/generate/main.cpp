#include <iostream>

#include "docs/generate/generate.hpp"

int main(int count, char** arguments) {
  if (count != 2) {
    std::cerr << "usage: patchfuse_docs ROOT\n";
    return 2;
  }
  try {
    const std::filesystem::path root = arguments[1];
    std::filesystem::create_directories(root / "docs/images");
    std::filesystem::create_directories(root / "patches");
    patchfuse::docs::write_node_reference(root);
    patchfuse::docs::write_curve_gallery(root);
    patchfuse::docs::write_cabinet(root);
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
