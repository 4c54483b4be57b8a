// What screens say when an app has not started, in the languages that most apps are written in.
// These come last: a request, an error or the markup tells the same in any language.

/** Any of the phrases, as whole words in a script that puts spaces between them. */
function anyOf(...lines: string[]): string {
  const letter = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\d]`;
  const edge = `(?:(?<!${letter})|(?!${letter}))`;
  return `${edge}(?:${lines.join('|').replaceAll("'", "['’]")})${edge}`;
}

const pattern = (source: string): RegExp => new RegExp(source, 'iu');

export const NOT_FOUND = pattern(
  anyOf(
    String.raw`^(error |http )?404( ?[-–—|:.!].*| error)?$|^not found\W*$|404 not found|cannot get /\S*`,
    "(page|route|url) (was |is |could |can)?(not|n't) (be )?found|no (such|matching) (page|route)",
    "page .{0,40}(does not|doesn't) exist|(can't|cannot|couldn't|could not) (seem to )?find (that|this|the) page",
    "(you are|you're|you got) lost|page you('re| are| were) looking for",
    'page (introuvable|non trouvée)|seite (wurde )?nicht gefunden|pagina (non trovata|niet gevonden)',
    'página (no|não) encontrada|nie znaleziono strony|stránka nenalezena|sayfa bulunamadı',
    'sidan (hittades inte|kunde inte hittas)|siden (ble ikke funnet|blev ikke fundet)|sivua ei löy\\p{L}+',
    'страница не найдена|сторінку не знайдено|η σελίδα δεν βρέθηκε|halaman tidak ditemukan',
    'không tìm thấy trang|ページが見つかりません|(页面|頁面)(未找到|不存在)|找不到(页面|頁面|網頁)',
    '페이지를 찾을 수 없|ไม่พบหน้า|الصفحة غير موجودة|הדף לא נמצא|पृष्ठ नहीं मिला',
  ),
);

export const FAILURE = pattern(
  anyOf(
    String.raw`^(\w*error|erreur|fehler|errore|erro|ошибка)( \d{3})?:|^(error |http )?50[0-4]( ?[-–—|:].*| error)?$`,
    '^([45]\\d\\d )?(bad gateway|gateway time-?out|too many requests)$|^40[13]$|hit a snag',
    "(do not|don't) have (permission|access)|not authori[sz]ed|(app|page|site) (only works|works only)",
    'something (has )?(went|gone) wrong|(an|unexpected|application|fatal|server|network) error',
    "(failed|unable) to (load|fetch|start|connect|initiali[sz]e|reach)|(could not|couldn't|cannot|can't) (load|connect|start|reach)",
    'error (while )?(loading|fetching|connecting)|connection (failed|lost|error)|(service|temporarily) unavailable',
    String.raw`^\{.*"error" ?:|(down for|under|undergoing) maintenance|(not|n't) (seem to )?support web(gl|gpu|assembly)`,
    '(browser|webgl ?2?|webgpu|webassembly) (is )?(not |un)(supported|available)|unsupported browser',
    "browser (does not|doesn't) support|enable javascript|access denied|^(40[13] )?(unauthorized|forbidden)$",
    "une erreur (est survenue|s'est produite)|impossible de (charger|se connecter)|échec du chargement",
    'fehler (ist )?aufgetreten|schief ?gelaufen|konnten? nicht geladen werden|fehler beim laden',
    'algo (salió mal|deu errado|correu mal)|(ha ocurrido|ocurrió|se ha producido) un error|ocorreu um erro',
    'no se pudo (cargar|conectar)|não foi possível (carregar|conectar)|si è verificato un errore|andato storto',
    'er is (iets misgegaan|een fout opgetreden)|coś poszło nie tak|wystąpił błąd|bir hata oluştu|något gick fel',
    'что-то пошло не так|произошла ошибка|не удалось (загрузить|подключиться)|сталася помилка',
    'terjadi kesalahan|đã xảy ra lỗi|(エラー|問題)が発生|に失敗しました|出错了|[发發]生(错误|錯誤)|(加载失败|載入失敗)',
    '(오류|문제)가 발생|เกิดข้อผิดพลาด|حدث خطأ|אירעה שגיאה',
  ),
);

/** Healthy apps use these too, so they count only beside something that did fail. */
export const TROUBLE = pattern(
  anyOf(
    'error|failed|failure|oops|offline|disconnected|unavailable|not connected|retry|try again',
    'erreur|réessayer|fehler|fehlgeschlagen|errore|erro|fout|błąd|chyba|hata|hiba|virhe|fejl|feil',
    'ошибка|помилка|σφάλμα|lỗi|エラー|失敗|错误|失败|錯誤|오류|실패|ผิดพลาด|خطأ|שגיאה|त्रुटि',
  ),
);

const LOADING_WORDS = anyOf(
  '(now |still )?loading|(re)?connecting|initiali[sz]ing|please wait|one moment|redirecting',
  'chargement( en cours)?|veuillez patienter|(wird )?geladen|lädt|laden|lade|bitte warten|cargando',
  'carregando|caricamento( in corso)?|ładowanie|wczytywanie|načítání|yükleniyor|laddar|laster',
  'indlæser|ladataan|betöltés|memuat|đang tải|загрузка|завантаження|φόρτωση|読み込み中|ロード中',
  '加载中|正在加载|載入中|로딩 ?중|불러오는 중|กำลังโหลด|جار\\S* التحميل|טוען|लोड हो रहा है',
);

/** The word by itself, with a percentage, or in a line that trails off. */
export const LOADING = pattern(
  String.raw`^checking your browser|^\P{L}*${LOADING_WORDS}\P{L}*$|${LOADING_WORDS}.{0,40}(…|\.\.\.|\d ?%)$`,
);

export const MAYBE_LOADING = pattern(String.raw`^${LOADING_WORDS}|(…|\.\.\.)$|^\d\d? ?%$`);

export const CONNECTING = pattern(
  anyOf(
    String.raw`^\P{L}*((re)?connecting|disconnected|not connected|connection (lost|failed|closed))`,
    String.raw`^\P{L}*(reconnexion|verbindung wird|(re)?conectando|подключение|正在连接|接続中|연결 중)`,
  ),
);

/** What stands beside a field that lets someone in. */
export const ASKS_TO_ENTER = pattern(
  anyOf(
    'welcome back|forgot|create (an )?account|access code|passcode|unlock|enter .{0,12}(password|pin)',
  ),
);

export const SIGN_IN = pattern(
  anyOf(
    '(sign|log) ?(in|on)|continue with (google|github|apple|microsoft|sso|email)|se connecter|connexion',
    'anmelden|einloggen|iniciar sesión|fazer login|entrar com|accedi|inloggen|zaloguj( się)?|giriş yap',
    'logga in|kirjaudu|войти|увійти|đăng nhập|ログイン|サインイン|登录|登入|로그인|تسجيل الدخول',
  ),
);
