#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDir>
#include <QGridLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QScreen>
#include <QScrollArea>
#include <QSettings>
#include <map>

#include "editor/dialogs/dialogs.hpp"
#include "editor/look/plain.hpp"
#include "editor/panels/code_view.hpp"
#include "editor/panels/colour_field.hpp"
#include "editor/window/outputs.hpp"
#include "host/export/platforms.hpp"
#include "host/export/saved_songs.hpp"
#include "host/export/targets.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

/// The place of the one whose name a setting holds, or else 0.
template <class Choices>
int last_choice(const char* setting, const Choices& choices) {
  const std::string name = QSettings().value(setting).toString().toStdString();
  const auto found = std::ranges::find(choices, name, [](const auto& choice) { return std::string(choice.name); });
  return found == std::end(choices) ? 0 : static_cast<int>(found - std::begin(choices));
}

std::string typed_in(const QLineEdit* field) { return field->text().trimmed().toStdString(); }

class ExportDialog final : public QDialog {
 public:
  ExportDialog(Workspace& workspace, QWidget* parent)
      : QDialog(parent), workspace_(workspace), patch_(valid_patch(workspace)) {
    setWindowTitle("Export");
    QDialogButtonBox* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton("Export…", QDialogButtonBox::AcceptRole)->setDefault(true);
    install_ = buttons->addButton("&Install", QDialogButtonBox::ActionRole);
    QWidget* choices = new QWidget;
    form_ = new QGridLayout(choices);
    form_->setColumnStretch(1, 1);
    form_->setContentsMargins(0, 0, 6, 0);
    add_rows();
    form_->setRowStretch(form_->rowCount(), 1);
    QGridLayout* grid = new QGridLayout(this);
    QScrollArea* scroller = new QScrollArea;  // The warnings may be many.
    scroller->setWidget(choices);
    scroller->setWidgetResizable(true);
    scroller->setFrameShape(QFrame::NoFrame);
    scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroller->setFixedWidth(336);
    grid->addWidget(scroller, 0, 0);
    grid->addWidget(preview_, 0, 1);
    grid->addWidget(buttons, 1, 0, 1, 2);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] { write(ask_where()); });
    connect(install_, &QPushButton::clicked, this, [this] { write(if_it_may_be_replaced(installed_path())); });
    refresh();
    const QSize room_for_a_frame(40, 80);
    resize(QSize(900, 460).boundedTo(screen()->availableSize() - room_for_a_frame));
  }

 private:
  void add_row(const QString& name, QWidget* field) {
    QLabel* label = new QLabel(name);
    label->setBuddy(field);
    labels_[field] = label;
    const int row = form_->rowCount();
    form_->addWidget(label, row, 0);
    form_->addWidget(field, row, 1);
  }

  void add_across(QWidget* text) { form_->addWidget(text, form_->rowCount(), 0, 1, 2); }

  QComboBox* add_menu(const QString& label, const QStringList& items, int chosen = 0) {
    QComboBox* menu = new QComboBox;
    menu->setAccessibleName(label);
    menu->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    menu->addItems(items);
    menu->setCurrentIndex(chosen);
    add_row(label, menu);
    connect(menu, &QComboBox::currentIndexChanged, this, [this] { refresh(); });
    return menu;
  }

  QLineEdit* add_field(const QString& label, const std::string& text, const QString& if_empty) {
    QLineEdit* field = new QLineEdit(qt(text));
    field->setAccessibleName(label);
    field->setPlaceholderText(if_empty);
    add_row(label, field);
    connect(field, &QLineEdit::textChanged, this, [this] { refresh(); });
    return field;
  }

  void add_rows() {
    QStringList targets;
    for (const ExportTarget& each : export_targets()) targets << qt(each.description);
    QStringList platforms;
    for (const PluginPlatform& each : export_platforms) platforms << qt(each.description);
    target_ = add_menu("Target", targets, last_choice("export/target", export_targets()));
    platform_ = add_menu("Platform", platforms, last_choice("export/platform", export_platforms));
    name_ = add_field("Name", patch_.name, "From the patch's file");
    vendor_ = add_field("Vendor", patch_.author, "patchfuse");
    version_ = add_field("Version", patch_.version, "1.0.0");
    id_ = add_field("Id", patch_.id, "From the file's name");
    id_->setToolTip("What hosts and saved songs know the plug-in by, such as com.example.fuzz");
    colour_ = add_field("Colour", patch_.colour, "");
    add_swatch(*colour_, [this](const std::string& colour) { colour_->setText(qt(colour)); });
    from_source_->setAccessibleName("Build from C++");
    from_source_->setToolTip("It needs a compiler, and takes much longer than filling a ready-made plug-in");
    add_row("Build", from_source_);
    style_ = add_menu("Style", {"Fast: vectorised", "Simple: for a person to read"});
    class_name_ = add_field("Class name", "", "From the patch's file");
    channels_ = add_menu("Channels", {"One: an object for each", "Two: one object for both"},
                         patch_.channels == Channels::stereo || needs_channels_together(patch_) ? 1 : 0);
    channels_->setToolTip("Linked nodes need one object for both channels");
    channels_->setEnabled(patch_.channels == Channels::mono);
    add_across(note_);
    Names warnings = outside_files_of(patch_);
    if (patch_.normalize)
      warnings.emplace_back("'normalize' is for rendered files, so the export leaves it out; check its level.");
    if (!warnings.empty()) add_across(plain_paragraph(breakable(join(warnings, "\n")), "warning"));
  }

  void show_rows(std::initializer_list<QWidget*> fields, bool shown) {
    for (QWidget* field : fields) {
      field->setVisible(shown);
      labels_.at(field)->setVisible(shown);
    }
  }

  void refresh() {
    const TargetKind kind = target().kind;
    show_rows({platform_, id_, from_source_}, kind == TargetKind::plugin);
    show_rows({name_, vendor_, version_, colour_}, kind != TargetKind::header);
    show_rows({style_, class_name_, channels_}, kind == TargetKind::header);
    const bool installs = kind == TargetKind::plugin && options().platform == ExportPlatform::native;
    install_->setEnabled(installs);
    note_->setText(qt(installs ? concat("Install puts it where hosts look for it: ~/.", target().name, "/", file_name())
                      : kind == TargetKind::header ? "It needs only the C++17 standard library."
                                                   : ""));
    preview_->show_code([patch = patch_, wanted = options()] { return export_cpp(patch, wanted); });
  }

  [[nodiscard]] const ExportTarget& target() const { return export_targets()[target_->currentIndex()]; }

  [[nodiscard]] ExportOptions options() const {
    if (target().kind == TargetKind::header)
      return {.name = typed_in(class_name_),
              .channels = channels_->currentIndex() + 1,
              .style = style_->currentIndex() == 0 ? ExportStyle::fast : ExportStyle::simple};
    return {.platform = export_platforms[target().kind == TargetKind::plugin ? platform_->currentIndex() : 0].id,
            .title = typed_in(name_),
            .from_source = from_source_->isChecked()};
  }

  /// What the patch itself keeps. Throws for a bad colour.
  void write_details(Patch& patch) const {
    if (target().kind == TargetKind::header) return;
    patch.author = typed_in(vendor_);
    patch.version = typed_in(version_);
    if (typed_in(colour_) != patch.colour) patch.colour = typed_colour(typed_in(colour_));
    if (target().kind == TargetKind::plugin) patch.id = typed_in(id_);
  }

  void remember() {
    QSettings settings;
    settings.setValue("export/target", qt(target().name));
    settings.setValue("export/platform", qt(export_platforms[platform_->currentIndex()].name));
    workspace_.document.edit_at({}, "Set Export Details", [this](Patch& patch) { write_details(patch); });
  }

  bool may_lose(const Names& losses) {
    return losses.empty() ||
           ask(this, "Songs that use the plug-in which is there would change:\n\n" + join(losses, "\n\n"),
               {"&Export Anyway", "Cancel"}, Default::last) == 0;
  }

  /// Hosts know a plug-in by this, so one with a new name does not take the old one's place.
  [[nodiscard]] std::string file_name() const {
    const std::string title = options().title;
    const bool renamed = !title.empty() && title != trim(patch_.name);
    return concat(file_stem_of(renamed ? Patch{.name = title} : patch_), target().suffix);
  }

  [[nodiscard]] fs::path installed_path() const {
    return path_of(QDir::homePath()) / concat(".", target().name) / file_name();
  }

  std::optional<fs::path> if_it_may_be_replaced(const fs::path& path) {
    std::error_code ignored;
    if (fs::exists(path, ignored) &&
        ask(this, concat("Replace ", path.string(), "?"), {"&Replace", "Cancel"}, Default::last) != 0)
      return std::nullopt;
    return path;
  }

  std::optional<fs::path> ask_where() {
    const std::string name = file_name();
    if (!target().is_folder) {
      const std::string others = target().kind == TargetKind::header ? " *.h" : "";
      return ask_where_to_save(this, "Export", name,
                               qt(concat(target().description, "s (*", target().suffix, others, ")")));
    }
    // A dialog for saving would step into an earlier bundle instead of replacing it.
    const std::optional<fs::path> folder = ask_for_folder(this, qt("Choose a Folder for " + name));
    if (!folder) return std::nullopt;
    return if_it_may_be_replaced(folder->filename() == name ? *folder : *folder / name);
  }

  void write(const std::optional<fs::path>& path) {
    if (!path) return;
    ExportOptions wanted = options();
    wanted.force = true;  // The user has been asked.
    const ExportTarget& chosen = target();
    try {
      Patch patch = patch_;
      write_details(patch);
      if (!may_lose(song_losses(patch, chosen, *path, wanted))) return;
      remember();
      const Cancel cancel = chosen.kind == TargetKind::header ? Cancel::impossible : Cancel::offered;
      const bool written = run_with_progress(this, "Exporting…", cancel, [&](const Progress& progress) {
        wanted.progress = progress;
        chosen.write(patch, *path, wanted);
      });
      workspace_.tell(written ? "Wrote " + path->string() : "Cancelled. Nothing was written.");
      if (!written) return;
      workspace_.document.publish_symbols();
      accept();
    } catch (const std::exception& error) {
      ask(this, message_of(error), {"OK"});
    }
  }

  Workspace& workspace_;
  Patch patch_;
  /// Qt 6.4's QFormLayout writes past the end of an array when it has both hidden rows and text that wraps.
  QGridLayout* form_ = nullptr;
  std::map<QWidget*, QLabel*> labels_;
  QComboBox* target_ = nullptr;
  QComboBox* platform_ = nullptr;
  QComboBox* style_ = nullptr;
  QComboBox* channels_ = nullptr;
  QLineEdit* name_ = nullptr;
  QLineEdit* vendor_ = nullptr;
  QLineEdit* version_ = nullptr;
  QLineEdit* id_ = nullptr;
  QLineEdit* colour_ = nullptr;
  QLineEdit* class_name_ = nullptr;
  QCheckBox* from_source_ = new QCheckBox("From C++, with a compiler");
  QPushButton* install_ = nullptr;
  QLabel* note_ = plain_paragraph("", "note");
  CodeView* preview_ = new CodeView;
};

}  // namespace

void export_code(Workspace& workspace, QWidget* parent) { ExportDialog(workspace, parent).exec(); }

}  // namespace patchfuse::editor
